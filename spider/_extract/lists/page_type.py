"""What a page says of its own type: in its metadata, its URL and its `<body>`'s classes."""

import re
from dataclasses import dataclass
from statistics import fmean

from ..._page import links, words
from ..._page.outline import words_of
from ..._page.page import Page
from ..._page.urls import split
from ..navigation import direction_of
from .ranking import Group

_SAMPLE, _ARROWS = 3, 5  # links
_TYPE = re.compile(r'"@type"\s*:\s*\[?\s*"(\w+)"')
_PRICE = re.compile(r"[$€£¥₹]\s?\d|\d\s?(?:[$€£¥₹]|kr|zł)")


@dataclass
class PageType:
    open_graph: set[str]
    linked_data: set[str]
    folders: set[str]  # the words of the path, less its last name
    last_name: list[str]
    body_classes: set[str]
    has_next_link: bool
    has_sorting: bool
    names_item: bool  # its URL, as `/photo/7` does
    body_amount: int  # the content outside the boilerplate

    @classmethod
    def of(cls, page: Page) -> "PageType":
        outline = page.outline
        path, query = split(page.url)[1:]
        path += f"/{query}" * ("=" not in query)  # a path, on a server that rewrites no URLs
        *folders, last = path.rstrip("/").split("/")
        folders += [last] * last.endswith((".php", ".pl", ".aspx"))
        scripts = outline.having("script", "type", "ld+json")
        types = outline.having("meta", "property", "og:type")[:1]
        bodies = outline.named("body")[:1]
        return cls(
            {word for n in types for word in words_of(outline.attributes(n).get("content", ""))},
            {
                name.lower()
                for n in scripts
                for name in _TYPE.findall(outline.element(n).text or "")
            },
            set(words_of("/".join(folders))),
            words_of(last),
            {word for node in bodies for word in words_of(outline.classes(node)[:2000])},
            bool(outline.having("link", "rel", "next") or outline.having("a", "rel", "next")),
            any(
                words.has(words.SORTING, str(outline.attributes(n)))
                for n in outline.named("select")[:9]
            ),
            links.names_item(page.url),
            page.content[0] - page.boilerplate_content,
        )


def look_closer(page: Page, group: Group) -> None:
    """Add to a list's tally what is too slow to count for every list of the page."""
    records, nodes = group.records[:_SAMPLE], group.nodes[:_SAMPLE]
    group.tally.prices = fmean(bool(_PRICE.search(page.outline.text(node))) for node in records)
    is_short = len(group.nodes) <= _ARROWS
    group.tally.arrows = fmean(bool(direction_of(page, n)) for n in nodes) if is_short else 0
