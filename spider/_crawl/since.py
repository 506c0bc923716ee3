"""GALLERY_SINCE in a walk: which pages need not be read, as all on them is too old."""

from collections.abc import Sequence
from itertools import pairwise

from .._decide import roles, rules
from .._decide.candidates import LinkCandidate, Visit
from .._decide.messages import Probe
from .._extract.summary import Link, PageSummary, Picture
from .albums import key_of
from .probing import Prober

_LEAST_DAYS, _MOST_PINNED = 4, 3


class Since:
    """Knows the days of one walk's lists, from the lists themselves or from their items' pages."""

    def __init__(self, day: str) -> None:
        self._day = day
        self._sure_groups: set[str] = set()
        self._of_pages: dict[str, str] = {}  # the days of a few items' pages, by their URLs

    def is_old_item(self, probe: Probe) -> bool:
        """Return True for a link that its list dates before the day."""
        if not (probe.candidate and probe.is_sure) or roles.turns_the_page(probe.candidate):
            return False
        return roles.is_listed(probe.candidate.link) and "" < probe.candidate.link.date < self._day

    async def look_ahead(self, probes: Sequence[Probe], prober: Prober) -> None:
        """Before a page without dates is turned, read its first, middle and last items' pages."""
        candidates = [(p.candidate, p.is_sure) for p in probes if p.candidate]
        self._sure_groups.update(each.link.group for each, is_sure in candidates if is_sure)
        for visit in {each.origin for each, _ in candidates if roles.turns_the_page(each)}:
            links = [each for each in visit.listed if self._may_read(visit, each)]
            is_in_vain = len(self._of_pages) >= _LEAST_DAYS and not any(self._of_pages.values())
            if not links or is_in_vain or any(each.date for each in visit.listed):
                continue
            samples = dict.fromkeys((links[0], links[len(links) // 2], links[-1]))
            asked = [
                Probe(k.url, visit.page, k, is_sure=True) for k in samples if isinstance(k, Link)
            ]
            for probe, page in zip(asked, await prober.answers(asked), strict=True):
                self._of_pages[probe.url] = _day_of(page) if isinstance(page, PageSummary) else ""

    def _may_read(self, visit: Visit, member: Link | Picture) -> bool:
        """Return True for a link whose like the walk has found to be the gallery's."""
        if not isinstance(member, Link) or member.group not in self._sure_groups:
            return False
        return "is_offsite" not in member.features and not rules.needs_to_be_likely(visit, member)

    def is_past(self, turn: LinkCandidate) -> bool:
        """Return True if a list has its newest first, and this page ends before the day."""
        pages = [turn.origin]
        if not ((last := self._days_on(pages)) and last[-1] < self._day):
            return False
        while pages[-1].is_continuation and (before := pages[-1].parent):
            pages.append(before)
        return is_newest_first(self._days_on(pages[::-1]))

    def _days_on(self, pages: list[Visit]) -> list[str]:
        members = {key_of(member): member for page in pages for member in page.listed}
        days = (member.date or self._of_pages.get(key, "") for key, member in members.items())
        return list(filter(None, days))


def is_newest_first(days: Sequence[str]) -> bool:
    """Return True if days fall and never rise, but for a few pinned ones before many others."""
    pinned = max(min(_MOST_PINNED, len(days) - _LEAST_DAYS - 1), 0)
    steps = list(pairwise(days[pinned:]))
    falls = sum(after < before for before, after in pairwise(days))
    never_rises = all(after <= before for before, after in steps)
    return len(days) >= _LEAST_DAYS and never_rises and falls > 1 and days[-1] < days[pinned]


def _day_of(page: PageSummary) -> str:
    own = (picture.date for picture in page.pictures if "is_prominent" in picture.features)
    return page.date or next(own, "")
