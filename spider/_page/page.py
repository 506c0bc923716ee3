"""A parsed page and its anchors. Every reader of a response shares one `Page`."""

import codecs
import re
from bisect import bisect_left
from functools import cached_property
from weakref import WeakKeyDictionary

from ada_url import join_url
from lxml import etree
from scrapy.http import Response, TextResponse

from .layout import Anchor, Layout
from .outline import Outline
from .urls import WEB, Resolver, absolute

MOST_BYTES = 32 * 2**20
MOST_LINKS = 200_000
MOST_NESTING = 2048  # libxml2's own
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_PARSER_MENDS_UTF8 = etree.LIBXML_VERSION >= (2, 14)
_MARKUP = re.compile(rb"\s*(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html|head|body|!--)", re.I)


class PageRefused(ValueError):
    """The page is past one of the stated limits."""


class Page(Layout):
    def __init__(
        self, url: str, html: str | bytes, encoding: str = "utf-8", schemes: tuple[str, ...] = WEB
    ) -> None:
        self.url = absolute(url) or url
        outline = Outline(_parse(html))
        if len(outline.anchors) > MOST_LINKS:
            raise PageRefused(
                f"the page has {len(outline.anchors):,} links; the limit is {MOST_LINKS:,}"
            )
        self.resolve = Resolver(_base_of(outline, self.url), encoding, schemes)
        super().__init__(outline, self.resolve)

    def within(self, nodes: list[int], node: int) -> list[int]:
        """Those of some elements, in page order, that are `node` or lie inside it."""
        return nodes[bisect_left(nodes, node) : bisect_left(nodes, self.outline.end[node])]

    @cached_property
    def anchor_nodes(self) -> list[int]:
        return [anchor.node for anchor in self.anchors]

    @cached_property
    def anchor_at(self) -> dict[int, Anchor]:
        return {anchor.node: anchor for anchor in self.anchors}

    @cached_property
    def title(self) -> str:
        nodes = self.outline.named("title") + self.outline.named("h1")
        return next(filter(None, map(self.outline.text, nodes)), "")

    def labels(self, node: int) -> list[str]:
        """What an element says of itself: its text, then its own and its images' attributes."""
        found = [self.outline.text(node)]
        for part in (node, *self.within(self.outline.images, node)[:2]):
            attributes = self.outline.attributes(part)
            found += [attributes.get(name, "") for name in ("aria-label", "title", "alt")]
        return [label for text in found if (label := " ".join(text.split())[:300])]


def _base_of(outline: Outline, url: str) -> str:
    for node in outline.named("base"):
        if (href := outline.attributes(node).get("href")) is not None:
            try:
                base: str = join_url(url, href)
            except ValueError:
                break
            return url if base.startswith(("data:", "javascript:")) else base
    return url


def _parse(html: str | bytes) -> etree._Element:
    parser = etree.HTMLParser(
        encoding="utf-8", huge_tree=True, collect_ids=False, remove_comments=True
    )
    markup = html.encode("utf-8", "replace") if isinstance(html, str) else html
    markup = markup.replace(b"\0", "\ufffd".encode())
    root: etree._Element | None = etree.fromstring(markup, parser) if markup else None
    error = parser.error_log.last_error
    if error is not None and "depth" in error.message:
        raise PageRefused(f"the page nests elements deeper than the limit of {MOST_NESTING:,}")
    return etree.Element("html") if root is None else root


def is_markup(response: Response) -> bool:
    """Whether the response can be read as a page, whatever type its server claims."""
    return isinstance(response, TextResponse) or _MARKUP.match(response.body) is not None


def _as_text_or_utf8(response: TextResponse) -> str | bytes:
    """Most bodies can go to the parser as they are, which saves decoding and encoding them."""
    body = response.body
    is_utf8 = response.encoding == "utf-8" and not body.startswith(_BYTE_ORDER_MARKS)
    return body if is_utf8 and _PARSER_MENDS_UTF8 else response.text


_pages: WeakKeyDictionary[Response, Page] = WeakKeyDictionary()


def page_of(response: Response) -> Page:
    """Parse a response once. One that is not markup is an empty page."""
    if response not in _pages:
        if not is_markup(response):
            return Page(response.url, "")
        if len(response.body) > MOST_BYTES:
            raise PageRefused(f"the page is larger than the limit of {MOST_BYTES >> 20} MiB")
        text = (
            response if isinstance(response, TextResponse) else response.replace(cls=TextResponse)
        )
        extra = response.request.meta.get("gallery_schemes", ()) if response.request else ()
        _pages[response] = Page(response.url, _as_text_or_utf8(text), text.encoding, (*WEB, *extra))
    return _pages[response]
