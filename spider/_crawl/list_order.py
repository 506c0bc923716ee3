"""Which lists are numbered from their end, and so have to be read to it first."""

from dataclasses import dataclass, field
from itertools import pairwise

from .._decide import roles
from .._decide.candidates import LinkCandidate, State, Visit
from .._extract.summary import PageSummary
from .._page.chapters import chapter_number, chapter_numbers
from .._page.series import counter, counts_down

_NEARLY_ALL = 0.8


@dataclass
class _List:
    """The pages of one list that have been found so far."""

    pages: list[Visit]
    done: int = 0  # of them, those that have no more to show
    is_chain: bool = True  # each has led to one other at most
    found: set[Visit] = field(default_factory=set)


class ListOrder:
    """A list is known by its first page. Chapters that stand newest first are turned round."""

    def __init__(self, threshold: float, reverses_start: bool, is_comic: bool) -> None:
        """With `is_comic`, albums count as chapters though no word says so."""
        self._threshold, self._reverses_start, self._is_comic = threshold, reverses_start, is_comic
        self._first_pages: dict[Visit, Visit] = {}
        self._is_backward: dict[Visit, bool] = {}
        self._lists: dict[Visit, _List] = {}

    def first_page(self, visit: Visit) -> Visit:
        """Return the first page of the list that a page belongs to."""
        page = visit
        while page not in self._first_pages and page.is_continuation and page.parent:
            page = page.parent
        first = self._first_pages.get(page, page)
        if visit.is_continuation:
            self._first_pages[visit] = first
        return first

    def is_settled(self, visit: Visit | None) -> bool:
        """Return True once a page's list, and those that lead to it, can be numbered."""
        if visit is None:
            return True
        first = self.first_page(visit)
        is_known = first in self._is_backward or (
            self.is_settled(first.parent) and roles.is_known(first, self._threshold)
        )
        if not is_known:
            return False
        return not self.is_backward(first) or self._is_read_out(first)

    def is_backward(self, first: Visit) -> bool:
        """Return True if a list is to be numbered from its end."""
        if first not in self._is_backward:
            self._is_backward[first] = self._is_reversed(first) or self._has_last_chapter_first(
                first
            )
        return self._is_backward[first]

    def pages_of(self, first: Visit) -> list[Visit]:
        """Return a backward list's pages that have been taken, in the site's order."""
        found = self._lists.setdefault(first, _List([first]))
        for page in found.pages:
            self._add_pages_after(page, found)
        if found.is_chain:
            return found.pages
        return sorted(found.pages, key=lambda page: counter(page.page.url)[1] or 1)

    def _is_read_out(self, first: Visit) -> bool:
        found = self._lists.setdefault(first, _List([first]))
        while found.done < len(found.pages):
            page = found.pages[found.done]
            open_links = (link for link in page.links if link.state is State.OPEN)
            if any(map(roles.turns_the_page, open_links)):
                return False
            if not roles.is_known(page, self._threshold):
                return False
            self._add_pages_after(page, found)
            found.done += 1
        return True

    def _add_pages_after(self, page: Visit, found: _List) -> None:
        following = [k.visit for k in page.links if k.visit and k.visit.is_continuation]
        found.is_chain &= len(following) <= 1
        found.pages += [each for each in following if each not in found.found]
        found.found.update(following)

    def _is_reversed(self, first: Visit) -> bool:
        """Return True for the start's own list under --reverse.

        A comic that is read backward is numbered from its oldest page anyway.
        """
        if not self._reverses_start:
            return False
        above = first.parent
        while above and roles.only_member(above, self._threshold):
            above = above.parent
        is_one_page = len(roles.likely_members(first, self._threshold)) <= 1
        return not (above or (is_one_page and roles.turns_out_of_order(first, self._threshold)))

    def _has_last_chapter_first(self, first: Visit) -> bool:
        members = roles.likely_members(first, self._threshold) if len(first.links) > 1 else []
        chapters = [each for each in members if isinstance(each, LinkCandidate)]
        groups = {each.group for each in chapters if self._is_album(each)}
        group = max(groups, key=lambda each: each.size, default=None)
        links = [each.link for each in chapters if each.group is group]
        if not self._is_comic:
            return _fall([chapter_number(link.title, link.url) for link in links])
        numbers = chapter_numbers([(link.title, link.url) for link in links])
        if any(number is not None for number in numbers):
            return _fall(numbers)
        if any(link.date for link in links):
            return _fall([float(k.date.replace("-", "")) if k.date else None for k in links])
        return counts_down([link.url for link in links])

    def _is_album(self, link: LinkCandidate) -> bool:
        if link.visit:
            return roles.is_album(link.visit, self._threshold)
        page = link.answer
        return isinstance(page, PageSummary) and page.features.get("content_pictures", 0) > 1


def _fall(values: list[float | None]) -> bool:
    """Return True if most of a list has numbers, and they nearly always fall."""
    numbers = [value for value in values if value is not None]
    steps = [after < before for before, after in pairwise(numbers) if after != before]
    return 2 * len(numbers) > len(values) and 0 < _NEARLY_ALL * len(steps) <= sum(steps)
