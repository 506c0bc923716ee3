"""A document with its anchors placed in regions. Every reader of a response shares one."""

import re
import sys
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from weakref import WeakKeyDictionary

from scrapy.http import Response

from .document import Document, document_of
from .layout import Anchor, Layout
from .mentions import mentions_in
from .script_urls import ScriptUrls

_LOADED = re.compile(r"src|lazy|^data-(?:original|bg|background|echo|thumb)")
_LABELLING = ("aria-label", "title", "alt")
_REFERRING = ("a", "area", "img", "iframe", "link", "script")


class Page(Layout):
    def __init__(self, document: Document) -> None:
        self.document, self.url, self.resolve = document, document.url, document.resolve
        self._labels: dict[int, list[str]] = {}
        super().__init__(document.outline, document.resolve)

    def within(self, nodes: list[int], node: int, most: int = sys.maxsize) -> list[int]:
        """Return the first of some elements, in page order, that are `node` or lie inside it."""
        start = bisect_left(nodes, node)
        return nodes[start : min(bisect_left(nodes, self.outline.end[node]), start + most)]

    def count_within(self, nodes: list[int], node: int) -> int:
        """Return how many of some elements, in page order, are `node` or lie inside it."""
        return bisect_left(nodes, self.outline.end[node]) - bisect_left(nodes, node)

    def ancestors(self, node: int, most: int) -> Iterator[int]:
        """Yield the element itself, then those around it."""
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
    def anchors_to(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for anchor in self.anchors:
            found.setdefault(anchor.url, []).append(anchor.node)
        return found

    @cached_property
    def namers(self) -> dict[str, list[tuple[int, str]]]:
        """Where else each URL is named: the element, and its attribute."""
        found: dict[str, list[tuple[int, str]]] = {}
        for node in self.outline.naming_urls():
            for mention in mentions_in("", self.outline.attributes(node)):
                if url := self.resolve(mention.href):
                    found.setdefault(url, []).append((node, mention.source[1:]))
        return found

    @cached_property
    def choices(self) -> list[tuple[int, str, str]]:
        """The element, the value and the label of each option in a drop-down list."""
        return [
            (node, option.get("value", "").strip(), " ".join((option.text or "").split())[:100])
            for node in self.outline.named("select")
            for option in self.outline.element(node).iter("option")
        ]

    @cached_property
    def script_urls(self) -> ScriptUrls:
        """The ways in which the page's scripts and its menus' handlers make URLs."""
        handlers = (menu.get("onchange", "") for _, menu in self.document.elements("select"))
        return ScriptUrls([*(text for _, text in self.document.scripts), *handlers])

    @cached_property
    def link_texts(self) -> dict[str, str]:
        """The first text that links to each URL."""
        worded = (
            anchor for anchor in reversed(self.anchors) if self.outline.text_amount[anchor.node]
        )
        return {anchor.url: self.outline.text(anchor.node) for anchor in worded}

    def displays(self, node: int) -> bool:
        """Return whether an element's picture is surely loaded, and not just named in some
        attribute.
        """
        source = self.pictures.get(node, "")
        if source and self.outline.tag[node - 1] == "source":
            return True
        return bool(source) and any(
            "url(" in value if name == "style" else source in value and _LOADED.search(name)
            for name, value in self.outline.attributes(node).items()
        )

    def link_policies(self) -> dict[str, str]:
        """Return the referrer policy of each URL whose element has one of its own."""
        outline = self.outline
        found: dict[str, str] = {}
        nodes = [n for tag in _REFERRING for n in outline.having(tag, "referrerpolicy", "")]
        nodes += [n for tag in ("a", "area") for n in outline.having(tag, "rel", "")]
        for node in nodes:
            attributes = outline.attributes(node)
            is_secret = "noreferrer" in attributes.get("rel", "").lower().split()
            if policy := "no-referrer" if is_secret else attributes.get("referrerpolicy"):
                urls = (self.resolve(mention.href) for mention in mentions_in("", attributes))
                found |= dict.fromkeys(filter(None, urls), policy)
        return found

    def labels(self, node: int) -> list[str]:
        """Return what an element says of itself: its text, its attributes and its images'."""
        if node not in self._labels:
            found = [self.outline.text(node)]
            for part in (node, *self.within(self.outline.images, node, 2)):
                attributes = self.outline.attributes(part)
                found += [attributes[name] for name in _LABELLING if name in attributes]
            self._labels[node] = [
                label for text in found if (label := " ".join(text.split())[:300])
            ]
        return self._labels[node]


_pages: WeakKeyDictionary[Response, Page] = WeakKeyDictionary()


def page_of(response: Response) -> Page:
    if response not in _pages:
        _pages[response] = Page(document_of(response))
    return _pages[response]
