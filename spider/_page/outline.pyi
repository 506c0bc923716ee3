from array import array

from lxml.etree import _Element

class Outline:
    root: _Element
    tag: list[str]
    parent: array[int]
    end: array[int]
    text_amount: array[int]
    link_amount: array[int]  # the part of text_amount that is inside links
    anchors: list[tuple[int, str]]  # with the href
    backgrounds: list[tuple[int, str]]  # with the style attribute
    images: list[int]
    headings: list[int]
    def __init__(self, root: _Element) -> None: ...
    def element(self, node: int) -> _Element: ...
    def attributes(self, node: int) -> dict[str, str]: ...
    def text(self, node: int, most: int = 300) -> str: ...
    def classes(self, node: int) -> str:
        """The class attribute, then " #" before each of id and role."""
    def named(self, tag: str) -> list[int]: ...
    def common_ancestor(self, first: int, last: int) -> int: ...
    def records(self, nodes: list[int]) -> list[int]: ...
