"""A document with its anchors placed in regions. Every reader of a response shares one."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from weakref import WeakKeyDictionary

from scrapy.http import Response

from .._page.document import Document, document_of
from .layout import Anchor, Layout


class Page(Layout):
    def __init__(self, document: Document) -> None:
        self.document, self.url, self.resolve = document, document.url, document.resolve
        super().__init__(document.outline, document.resolve)

    def within(self, nodes: list[int], node: int) -> list[int]:
        """Those of some elements, in page order, that are `node` or lie inside it."""
        return nodes[bisect_left(nodes, node) : bisect_left(nodes, self.outline.end[node])]

    def ancestors(self, node: int, most: int) -> Iterator[int]:
        """The element itself, then those around it."""
        for _ in range(most):
            if not node:
                return
            yield node
            node = self.outline.parent[node]

    def names_around(self, node: int, most: int) -> str:
        return " ".join(map(self.outline.classes, self.ancestors(node, most)))

    @cached_property
    def anchor_nodes(self) -> list[int]:
        return [anchor.node for anchor in self.anchors]

    @cached_property
    def anchor_at(self) -> dict[int, Anchor]:
        return {anchor.node: anchor for anchor in self.anchors}

    @cached_property
    def link_texts(self) -> dict[str, str]:
        """The first text that links to each URL."""
        worded = (
            anchor for anchor in reversed(self.anchors) if self.outline.text_amount[anchor.node]
        )
        return {anchor.url: self.outline.text(anchor.node) for anchor in worded}

    def labels(self, node: int) -> list[str]:
        """What an element says of itself: its text, then its own and its images' attributes."""
        found = [self.outline.text(node)]
        for part in (node, *self.within(self.outline.images, node)[:2]):
            attributes = self.outline.attributes(part)
            found += [attributes.get(name, "") for name in ("aria-label", "title", "alt")]
        return [label for text in found if (label := " ".join(text.split())[:300])]


_pages: WeakKeyDictionary[Response, Page] = WeakKeyDictionary()


def page_of(response: Response) -> Page:
    if response not in _pages:
        _pages[response] = Page(document_of(response))
    return _pages[response]
