from collections.abc import Callable, Sequence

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
    content: Sequence[int]  # how much there is to read or see in each element, links' text aside
    regions: Sequence[int]  # for each located element, the regions that it lies in
    named: Sequence[int]  # and those that it names itself
    boilerplate_content: int  # the content of the menus, sidebars and the like met so far
    boilerplate_links: int  # and the text of their links
    def __init__(self, outline: Outline, resolve: Callable[[str], str | None]) -> None: ...
    def locate(self, node: int) -> tuple[tuple[str, ...], int]:
        """The tokens down to an element, and the regions that it lies in."""
    def first_picture(self, node: int) -> str: ...

def pixels(value: str | None) -> int:
    """A width or height attribute as a number, or 0."""
