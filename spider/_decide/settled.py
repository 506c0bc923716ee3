"""Settled groups of links: their pages are all alike, so later members need no decision."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .._extract.summary import PageSummary, Picture
from .._page.urls import names_media
from .candidates import Candidate, State, Visit
from .site import page_key, url_of

EXAMPLES = 6  # members with one clear answer, which settle a group
_COUNTED = "a pager"  # among `other_groups`, where the next page is but the next item
_UNLIKELY = 0.25


@dataclass(frozen=True)
class ItemPages:
    """What the pages behind a settled group have in common: each gives one picture."""

    picture_groups: tuple[str, ...]  # where that picture stands
    other_groups: tuple[str, ...]  # of the pictures beside it
    boilerplate: tuple[str, ...]  # the keys of the pages, and the pictures, that they all name

    def __contains__(self, url: object) -> bool:
        """Return True for a page or a picture that all the examples have named."""
        return url in self._named_by_all or page_key(str(url)) in self._named_by_all

    @cached_property
    def _named_by_all(self) -> frozenset[str]:
        return frozenset(self.boilerplate)

    def picture_on(self, page: PageSummary) -> Picture | None:
        """Return the picture of such a page, or None if the page is unlike the examples."""
        if (
            page.obstacle
            or page.forward
            or (page.counts_pages and _COUNTED not in self.other_groups)
        ):
            return None
        own = [picture for picture in page.pictures if url_of(picture) not in self]
        known = {*self.picture_groups, *self.other_groups}
        if any(p.group not in known and "url_says_icon" not in p.features for p in own):
            return None
        found = [picture for picture in own if picture.group in self.picture_groups]
        return found[0] if len(found) == 1 else None


@dataclass(frozen=True)
class BesideItem:
    """What a walk from one item passes over: the boilerplate, and the other items of its list."""

    pages: ItemPages
    is_queued: Callable[[str], bool]  # by a page's URL

    def __contains__(self, url: object) -> bool:
        return url in self.pages or (not names_media(str(url)) and self.is_queued(str(url)))


class Examples:
    """The first taken pages behind one group of links."""

    def __init__(self) -> None:
        self._visits: list[Visit] = []
        self._pages: list[PageSummary] = []
        self._settled: ItemPages | None = None

    def add(self, visit: Visit, page: PageSummary) -> None:
        if len(self._visits) < EXAMPLES:
            self._visits.append(visit)
            self._pages.append(page)

    def settled(self) -> ItemPages | None:
        """Return what the pages have in common, once each has given one picture and no more."""
        is_complete = len(self._visits) == EXAMPLES
        if self._settled is None and is_complete and all(map(_is_plain_item, self._visits)):
            self._settled = _in_common(self._visits, self._pages)
        return self._settled


def _is_plain_item(visit: Visit) -> bool:
    taken = [each for each in visit.pictures if each.state is State.TAKEN]
    others: list[Candidate] = [*visit.pictures, *visit.links]
    in_question = (each.state is State.OPEN and each.chance > _UNLIKELY for each in others)
    if len(taken) != 1 or visit.taken_links or any(in_question):
        return False
    return "by_data_file" not in taken[0].picture.features


def _in_common(visits: Sequence[Visit], pages: Sequence[PageSummary]) -> ItemPages:
    taken = {c.picture.group for v in visits for c in v.pictures if c.state is State.TAKEN}
    others = {picture.group for page in pages for picture in page.pictures} - taken
    others |= {_COUNTED for page in pages if page.counts_pages}
    named = [
        {*map(url_of, page.pictures), *(page_key(link.url) for link in page.links)}
        for page in pages
    ]
    boilerplate = set.intersection(*named)
    return ItemPages(tuple(sorted(taken)), tuple(sorted(others)), tuple(sorted(boilerplate)))
