_Match = tuple[int, int, int, int]

class TooRepetitive(Exception): ...

def find_matches(
    a: str,
    b: str,
    ratio: float,
    min_length: int,
    max_strikes: int,
    most_matches: int,
    most_work: int,
) -> list[_Match]: ...
def best_chain(matches: list[_Match], width: int) -> list[int]: ...
