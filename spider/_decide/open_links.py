"""The links that are still to be decided, queued in their groups."""

from collections import OrderedDict
from collections.abc import Iterable

from . import roles
from .candidates import LinkCandidate, LinkGroup, State
from .site import page_key


class OpenLinks:
    """Of several links to one page, the first is in its group's queue, and the others wait."""

    def __init__(self) -> None:
        self.groups: OrderedDict[LinkGroup, None] = OrderedDict()  # that have a queue
        self.closed: list[str] = []  # the keys of pages that no link is open to any more
        self._by_page: dict[str, list[LinkCandidate]] = {}  # by page key

    def __len__(self) -> int:
        return len(self._by_page)

    def __contains__(self, url: str) -> bool:
        return page_key(url) in self._by_page

    def is_listed_above(self, url: str, level: int) -> bool:
        """Return True if a list that is nearer to the start than a level has named a page."""
        ways = self._by_page.get(page_key(url), [])
        return bool(ways) and ways[0].origin.level < level and roles.is_listed(ways[0].link)

    def add(self, candidate: LinkCandidate) -> None:
        """Queue a link. One that a rule takes waits for no other."""
        ways = self._by_page.setdefault(page_key(candidate.link.url), [])
        ways.append(candidate)
        if len(ways) == 1 or candidate.rule:
            self._put_in_group(candidate)

    def remove(self, decided: LinkCandidate, settles_page: bool) -> None:
        """Take a link out. Unless it has settled its page, the next link there has its turn."""
        key = page_key(decided.link.url)
        others = [each for each in self._by_page.pop(key, ()) if each.state is State.OPEN]
        if settles_page:
            for other in others:
                other.state = State.REJECTED
        elif others:
            self._by_page[key] = others
            self._put_in_group(others[0])
        if key not in self._by_page:
            self.closed.append(key)

    def forget_if_empty(self, groups: Iterable[LinkGroup]) -> None:
        for group in groups:
            if not group.waiting:
                del self.groups[group]

    def _put_in_group(self, candidate: LinkCandidate) -> None:
        group = candidate.group
        self.groups[group] = None
        group.waiting.append(candidate)
        candidate.is_queued = True
