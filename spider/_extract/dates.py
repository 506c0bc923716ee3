"""The days that a page's metadata and its `<time>` elements give its links and pictures."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Iterator
from typing import NamedTuple

from .._originals.sizes import names_ornament
from .._page import regions, words
from .._page.days import stated_day
from .._page.metadata import declared_day
from .._page.page import Page
from .summary import PageSummary

_ALWAYS_ITEMS = ("li", "tr", "figure")
_OF_OTHERS = regions.MENU | regions.SIDE | regions.AD | regions.COMMENT
_REACH = 12  # elements upward
_SENTENCE = 150  # letters, from which a date beside them is only mentioned


class _Time(NamedTuple):
    node: int
    day: str
    rank: int  # 2 if it says that it is of publishing, 0 if of an update, and else 1


def add_dates(page: Page, summary: PageSummary, listed: Container[str]) -> None:
    """Date a summary. `listed` has the URLs of the page's dominant cluster.

    A link has the day of its own item. So has a picture, or else the page's.
    """
    summary.date = declared_day(page.document)
    if times := list(_times_on(page)):
        dates = _Dates(page, times, listed, has_own_day=bool(summary.date))
        summary.date = summary.date or dates.of_page
        for link in summary.links:
            nodes = (link.order, *page.anchors_to.get(link.url, ())[:4])
            link.date = next(filter(None, map(dates.of, nodes)), "")
        for picture in summary.pictures:
            picture.date = dates.of(picture.order)
    dated_groups = {picture.group for picture in summary.pictures if picture.date}
    for picture in summary.pictures if summary.date else ():
        if picture.group not in dated_groups:
            picture.date = summary.date


def _times_on(page: Page) -> Iterator[_Time]:
    outline = page.outline
    for node, attributes in page.document.elements("time"):
        region, around = page.locate(node)[1], outline.parent[node]
        is_in_content = region & (regions.ITEM | regions.MAIN) or not region & regions.BOILERPLATE
        is_in_prose = outline.tag[around] == "p" and outline.text_amount[around] > _SENTENCE
        if region & _OF_OTHERS or is_in_prose or not is_in_content:
            continue
        if day := stated_day(attributes.get("datetime") or outline.text(node)):
            names = f"{page.names_around(node, 2)} {attributes.get('itemprop', '')}"
            is_published = "pubdate" in attributes or words.has(words.PUBLISHED, names)
            yield _Time(node, day, 2 if is_published else 1 - words.has(words.UPDATED, names))


def _best_days(times: list[_Time]) -> set[str]:
    rank = max((time.rank for time in times), default=0)
    return {time.day for time in times if time.rank == rank}


class _Dates:
    """Sorts a page's times into those of its items, those between its members, and its own."""

    def __init__(
        self, page: Page, times: list[_Time], listed: Container[str], has_own_day: bool
    ) -> None:
        self._page, self._outline = page, page.outline
        pictures = (node for node, url in page.pictures.items() if not names_ornament(url))
        links = (anchor.node for anchor in page.anchors if anchor.url in listed)
        self._members = sorted(node for node in (*pictures, *links) if self._is_content(node))
        self._kinds: dict[int, Counter[str]] = {}
        by_item: dict[int, list[_Time]] = {}
        for time in times:
            by_item.setdefault(self._item_around(time.node), []).append(time)
        loose = by_item.pop(0, [])
        # Of an item's days the latest is the safest, as --since then takes it.
        self._of_items = {item: max(_best_days(own)) for item, own in by_item.items()}
        days = _best_days(loose)
        self.of_page = min(days) if len(days) == 1 else ""
        self._between = [] if has_own_day or self.of_page else loose
        self._side = self._side_of_members(loose)

    def of(self, node: int) -> str:
        """Return the day of the item that an element is in, or of the time that heads it."""
        if not 0 < node < len(self._outline.tag):
            return ""
        for part in self._page.ancestors(node, _REACH):
            if part in self._of_items:
                return self._of_items[part]
        if self._side is None or not self._is_content(node):
            return ""
        at = bisect_left(self._between, (node,)) + self._side
        return self._between[at].day if 0 <= at < len(self._between) else ""

    def _is_content(self, node: int) -> bool:
        return not self._page.locate(node)[1] & (regions.OUTSIDE_CONTENT | regions.BYLINE)

    def _side_of_members(self, times: list[_Time]) -> int | None:
        """Return -1 if each time heads some members, 0 if each follows some, and else None."""
        places = [bisect_left(self._members, time.node) for time in times]
        if len(places) < 2 or len(set(places)) < len(places):
            return None
        heads, follows = places[0] == 0, places[-1] == len(self._members)
        return None if heads == follows else -heads

    def _item_around(self, node: int) -> int:
        """Return the nearest element that holds a member and is one of several alike, or 0."""
        for part in self._page.ancestors(node, _REACH):
            if not self._page.count_within(self._members, part):
                continue
            kinds = self._kinds_within(self._outline.parent[part])
            is_repeated = any(kinds[kind] > 1 for kind in self._kinds_of(part))
            if is_repeated or self._outline.tag[part] in _ALWAYS_ITEMS:
                return part
        return 0

    def _kinds_of(self, node: int) -> set[str]:
        tag, classes = self._outline.tag[node], self._outline.attributes(node).get("class", "")
        return {f"{tag}.{name}" for name in classes.split() if tag != "article"} or {tag}

    def _kinds_within(self, parent: int) -> Counter[str]:
        """Count the kinds of an element's children that hold members."""
        if parent not in self._kinds:
            kinds, child = Counter[str](), parent + 1
            while child < self._outline.end[parent]:
                if self._page.count_within(self._members, child):
                    kinds.update(self._kinds_of(child))
                child = self._outline.end[child]
            self._kinds[parent] = kinds
        return self._kinds[parent]
