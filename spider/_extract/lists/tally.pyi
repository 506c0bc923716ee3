from collections.abc import Iterable
from types import SimpleNamespace

from ..._page.layout import Anchor
from ..._page.page import Page
from ..._page.shapes import Shape

class Candidate:
    signature: tuple[str, ...]
    urls: list[str]  # distinct, in page order
    shapes: list[Shape]
    nodes: list[int]  # the first anchor to each
    records: list[int]  # the element that each one's item fills

class Tallier:
    def __init__(self, page: Page, anchors: Iterable[Anchor]) -> None: ...
    def candidates(self, threshold: float, navigation: bool) -> list[Candidate]: ...
    def tally(self, candidate: Candidate) -> SimpleNamespace:
        """Shares of the list's links, named as in `Shares`, and these:

        count, other_links      the list's links, and the page's others
        thumbnail               distinct pictures in the links, for each link
        wordy                   the share with neither a thumbnail nor a picture's URL
        link_text               the amount of text in the links
        of_body, of_content     the records' share of what is outside the chrome, and of all content
        record_size             the mean content of a record
        paragraphs              those outside the records
        is_early, lead_in       whether it ends before the `<h1>`, and the content between the two
        paged                   its share of the smallest element that also holds a pager
        variants                URLs that only repeat another's path
        repeats                 anchors that repeat a URL
        numeric, same_text      labels that are numbers, and those that repeat another
        """
