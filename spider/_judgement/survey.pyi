from collections.abc import Iterable

from .layout import Anchor
from .page import Page
from .shapes import Shape

class Candidate:
    signature: tuple[str, ...]
    urls: list[str]  # distinct, in page order
    shapes: list[Shape]
    nodes: list[int]  # the first anchor to each
    records: list[int]  # the element that each one's item fills

class Survey:
    def __init__(self, page: Page, anchors: Iterable[Anchor]) -> None: ...
    def candidates(self, threshold: float, navigation: bool) -> list[Candidate]: ...
    def evidence(self, candidate: Candidate) -> dict[str, float]: ...

def weigh(evidence: dict[str, float], weights: dict[str, float]) -> float: ...
