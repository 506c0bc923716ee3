"""The pictures that are still to be decided: held behind open links, or queued in their groups."""

from heapq import heappop, heappush
from itertools import count

from .candidates import PictureCandidate, PictureGroup
from .links import Links
from .site import page_key

Numbered = tuple[int, PictureCandidate]  # in the order of arrival


class PictureQueues:
    """A round's work here grows with what has changed, and not with all that waits."""

    def __init__(self, links: Links) -> None:
        self._links, self._numbers = links, count()
        self._arrived: list[Numbered] = []
        self._held: dict[str, list[Numbered]] = {}  # by the key of the page that they lead to
        self._place_of: dict[PictureGroup, int] = {}
        self._groups: list[tuple[int, PictureGroup]] = []  # a heap of those that have a queue

    def __bool__(self) -> bool:
        return bool(self._arrived or self._held or self._groups)

    def note_group(self, group: PictureGroup) -> None:
        """Give a new group its place, behind the others."""
        self._place_of.setdefault(group, len(self._place_of))

    def add(self, candidate: PictureCandidate) -> None:
        """Hold a picture until its link, if it has one, is decided."""
        self._arrived.append((next(self._numbers), candidate))

    def release(self) -> None:
        """Queue the pictures whose links are decided."""
        due, self._arrived = self._arrived, []
        for key in self._links.newly_closed():
            due += self._held.pop(key, ())
        for number, candidate in sorted(due):
            if (link := candidate.picture.link) and self._links.is_open(link):
                self._held.setdefault(page_key(link), []).append((number, candidate))
            else:
                self.queue(candidate)

    def queue(self, candidate: PictureCandidate) -> None:
        """Put a picture into its group's queue."""
        if not (group := candidate.group).waiting:
            heappush(self._groups, (self._place_of[group], group))
        group.waiting.append(candidate)

    def take_group(self) -> PictureGroup | None:
        """Return the first group that has a queue. It has to be put back."""
        return heappop(self._groups)[1] if self._groups else None

    def put_back(self, groups: list[PictureGroup]) -> None:
        for group in groups:
            if group.waiting:
                heappush(self._groups, (self._place_of[group], group))
