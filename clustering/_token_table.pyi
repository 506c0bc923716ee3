class TokenTable:
    def __init__(
        self, costs: dict[str, float], separator: str, norm_type: str, per_token: bool
    ) -> None: ...
    def distance(
        self, a: str, b: str, token_delta: int, spaceless: bool, limit: float, norm_limit: float
    ) -> float: ...
