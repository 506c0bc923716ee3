from collections.abc import Callable

from .outline import Outline

class Anchor:
    url: str
    node: int
    place: tuple[str, ...]
    regions: int
    has_fragment: bool

class Layout:
    outline: Outline
    anchors: list[Anchor]  # every <a> and <area> that leads to an http(s) URL, in page order
    pictures: dict[int, str]  # the source of each image or background that is not an icon
    chrome_content: int  # content() of the menus, sidebars and the like met so far
    chrome_links: int  # and the text of their links
    def __init__(
        self, outline: Outline, resolve: Callable[[str], str | None], longest_url: int
    ) -> None: ...
    def locate(self, node: int) -> tuple[tuple[str, ...], int, int]:
        """The tokens down to an element, the regions that it lies in, and those that it names."""
    def content(self, node: int) -> int:
        """How much there is to read or see in an element, links' own text aside."""
    def first_picture(self, node: int) -> str: ...

def pixels(value: str | None) -> int:
    """A width or height attribute as a number, or 0."""
