from collections.abc import Iterable

from .._page.layout import Anchor
from .._page.page import Page
from .shapes import Shape

class Destination:
    url: str
    thumbnail: str
    shape: Shape
    nodes: list[int]
    offsite: bool

class Link:
    anchor: Anchor
    destination: Destination
    node: int

class Candidate:
    signature: tuple[str, ...]
    links: list[Link]  # the first to each URL, in page order
    records: list[int]  # the element that each link's item fills

class Survey:
    def __init__(self, page: Page, anchors: Iterable[Anchor]) -> None: ...
    def candidates(self, threshold: float) -> list[Candidate]: ...
    def evidence(self, candidate: Candidate) -> dict[str, float]: ...

def weigh(evidence: dict[str, float], weights: dict[str, float]) -> float: ...
