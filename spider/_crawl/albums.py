"""Where each picture goes in the store: its album's folder, and its number there."""

import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import islice

from .._decide import roles
from .._decide.candidates import Candidate, LinkCandidate, Visit
from .._decide.messages import LONG_LIST
from .._decide.site import url_of
from .._extract.summary import Link, PageSummary, Picture
from .._storage import notes
from .._storage.entry import Entry
from .._storage.names import printable
from . import reasons
from .entries import entry_for, members_of
from .frontier import Frontier
from .list_order import ListOrder

_MOST_SAMPLES = 60  # a larger group beside albums is no advertisement for them
_LONG_LIST = 20

Member = Link | Picture


@dataclass(eq=False)
class Album:
    """A folder of the store, which a list and its further pages fill."""

    entry: Entry  # its own
    members: Entry  # what the entries in it have in common
    first_page: PageSummary
    needs_script: bool = False  # to fill it
    barred_by: str = ""  # the limit that keeps the crawl out
    is_in_ledger: bool = True  # False where its entry stands for a picture
    gap: str = ""
    listed: int = 0  # pictures and items
    has_links: bool = False
    has_albums: bool = False
    is_out_of_order: bool = False  # its pages are numbered when all have been read
    is_backward: bool = False  # it is numbered from its list's end
    pages: list[Visit] = field(default_factory=list)


def key_of(member: Member) -> str:
    """Return what a link or a picture is known by on any page."""
    return member.url if isinstance(member, Link) else url_of(member)


class Albums:
    """Gives the entries for one walk's candidates. A page's members are numbered in its order."""

    def __init__(
        self, frontier: Frontier, start: Entry, threshold: float, order: ListOrder
    ) -> None:
        self._frontier, self._start, self._threshold = frontier, start, threshold
        self._order = order
        self.all: list[Album] = []
        self._albums: dict[Visit, Album] = {}
        self._only_members: dict[Visit, Candidate | None] = {}
        self._may_read: dict[Visit, bool] = {}  # under the page limit
        self._own_entries: dict[Visit, Entry] = {}
        self._numbered: dict[str, Entry] = {}  # and not yet handed out, by `key_of`
        self._unreserved: deque[tuple[Visit, list[Member]]] = deque()
        self._numbered_pages: set[Visit] = set()
        self._mentions: dict[Visit, list[Member]] = {}
        self.samples: set[str] = set()  # they stand beside albums, one of which may hold them

    def note_page(self, visit: Visit, page: PageSummary) -> None:
        """Remember what a taken page lists until it is numbered, and count it if it is a list."""
        if visit.came_by and not visit.is_continuation and page.is_only_a_list:
            self._may_read[visit] = self._frontier.may_read_page()
        if visit.level and len(page.links) + len(page.pictures) > 1:
            tiles = [link for link in page.links if link.thumbnail]
            pictures = [each for each in page.pictures if "links_to_page" not in each.features]
            self._mentions[visit] = [*tiles, *pictures]

    def is_past_page_limit(self, visit: Visit) -> bool:
        return not self._may_read.get(visit, True)

    def is_ready(self, visit: Visit | None) -> bool:
        """Return True once it is known of a page and those above it whether they are albums."""
        if not self._order.is_settled(visit):
            return False
        while visit and visit not in self._only_members:
            if not roles.is_known(visit, self._threshold):
                return False
            visit = visit.parent
        return True

    def may_open(self, visit: Visit) -> bool:
        """Return True if a page's album can be given its place in the list above it."""
        return self._order.is_settled(self._order.first_page(visit).parent)

    def is_item(self, candidate: Candidate) -> bool:
        """Return True if a candidate is all that its page has, and so takes that page's place."""
        visit = roles.page_of(candidate)
        if visit not in self._only_members:
            self._only_members[visit] = roles.only_member(visit, self._threshold)
        is_item = self._only_members[visit] is candidate
        if is_item:
            self._mentions.pop(visit, None)
        return is_item

    def must_wait(self, candidate: Candidate) -> bool:
        """Return True if a candidate's place is not known before the walk has ended."""
        if self.is_item(candidate):
            came_by = roles.page_of(candidate).came_by
            return came_by is not None and self.must_wait(came_by)
        visit = roles.page_of(candidate)
        self.number(visit)
        key = key_of(roles.member_of(candidate))
        return self.album_of(visit).is_out_of_order or key in self.samples

    def entry_of(self, candidate: Candidate) -> Entry | None:
        """Return the entry that a candidate fills, or None if a limit bars its album."""
        visit, member = roles.page_of(candidate), roles.member_of(candidate)
        if self.is_item(candidate):
            return self._own_entry_of(visit)
        if self.album_of(visit).barred_by:
            return None
        self.number(visit)
        self._reserve_all()
        if key_of(member) not in self._numbered:
            self._reserve(visit, [member])
        return self._numbered.pop(key_of(member))

    def lists(self, visit: Visit, members: int) -> bool:
        """Return True if a page with so many members is an album's, and not one item's."""
        is_album = visit in self._albums or visit.is_continuation or members > 1
        return is_album and not self._only_members.get(visit)

    def unfilled(self) -> list[Entry]:
        """Return the entries that have their numbers, and were never handed out."""
        self._reserve_all()
        return list(self._numbered.values())

    def album_of(self, visit: Visit) -> Album:
        """Return the album that a page's members go into."""
        first = self._order.first_page(visit)
        if first not in self._albums:
            self._albums[first] = self._open(first)
        album = self._albums[visit] = self._albums[first]
        return album

    def members_on(self, visit: Visit) -> Entry:
        """Return what the entries for a page's members have in common."""
        return replace(self.album_of(visit).members, depth=self._start.depth + visit.depth)

    def number_the_rest(self) -> None:
        """Give their places to all that have waited. An album has first pick of the samples."""
        for visit in sorted(self._mentions, key=lambda visit: -visit.level):
            if (
                self.samples
                and visit not in self._only_members
                and roles.is_album(visit, self._threshold)
            ):
                self.number(visit)
        for album in self.all:
            if album.is_out_of_order:
                album.pages = _in_reading_order(album.pages)
                for visit in album.pages:
                    likely = roles.likely_members(visit, self._threshold)
                    self._reserve(visit, map(roles.member_of, likely))

    def _own_entry_of(self, visit: Visit) -> Entry | None:
        """Return the entry that a page stands for: the start's, or that of the link to it."""
        if visit not in self._own_entries:
            entry = self.entry_of(visit.came_by) if visit.came_by else self._start
            if entry is None:
                return None
            self._own_entries[visit] = entry
        return self._own_entries[visit]

    def _open(self, visit: Visit) -> Album:
        frontier, start, page = self._frontier, self._start, visit.page
        is_filled = self._only_members.setdefault(visit, None) is not None
        entry = self._own_entry_of(visit)
        if entry and not (is_filled or entry.is_index or entry is start):
            entry = self._as_known(entry, visit)
        if entry and not (is_filled or entry.is_index):
            entry.date = page.date or entry.date
        if entry is None:
            return Album(start, start, page, barred_by=reasons.TOO_DEEP, is_in_ledger=False)
        album = Album(entry, members_of(entry, page.url), page, is_in_ledger=not is_filled)
        album.needs_script = roles.has_unfilled_gallery(visit)
        if entry.is_index and not is_filled:
            frontier.ledger.first_note(notes.title(entry.folder), printable(page.title))
        elif not is_filled:
            album.barred_by = self._limit_against(album, visit)
            if entry is start:
                frontier.take_room(-1)
            elif entered := frontier.enter(entry, start.key):
                album.entry, album.members = entered, members_of(entered, page.url)
            else:  # another walk has it
                album.is_in_ledger = False
        if visit.parent and visit.parent in self._albums:
            self._albums[visit.parent].has_albums = True
        self.all.append(album)
        return album

    def _as_known(self, entry: Entry, visit: Visit) -> Entry:
        """Return an album's entry under its earlier URL, if it had another."""
        old = self._frontier.same_content.album(entry, visit, self._threshold)
        if old is None or old.url in self._numbered:  # which its list still has
            return entry
        return replace(entry, first_url=old.first_url or old.url)

    def _limit_against(self, album: Album, visit: Visit) -> str:
        if album.members.album_depth > self._frontier.limits.album_depth:
            return reasons.TOO_DEEP
        if visit not in self._may_read:
            self._may_read[visit] = self._frontier.may_read_page()
        return "" if self._may_read[visit] else reasons.PAGE_LIMIT

    def number(self, visit: Visit) -> None:
        """Number a page's likely members, after those of its list's earlier pages."""
        first = self._order.first_page(visit)
        if first not in self._numbered_pages and self._order.is_backward(first):
            self._number_backward(self._order.pages_of(first))
        unnumbered = [visit]
        while (last := unnumbered[-1]) not in self._numbered_pages and last.is_continuation:
            assert last.parent
            unnumbered.append(last.parent)
        for page in reversed(unnumbered):
            if page not in self._numbered_pages:
                self._reserve(page, self._add_page(page))

    def _number_backward(self, pages: list[Visit]) -> None:
        album = self.album_of(pages[0])
        album.is_backward = True
        members = [self._add_page(page) for page in pages]
        for page, own in zip(reversed(pages), reversed(members), strict=True):
            self._reserve(page, reversed(own))

    def _add_page(self, visit: Visit) -> list[Member]:
        """Add a page to its album, and return the members that can be numbered now."""
        album = self.album_of(visit)
        self._numbered_pages.add(visit)
        self._only_members.setdefault(visit, None)
        album.pages.append(visit)
        if not album.is_backward:
            album.is_out_of_order |= roles.turns_out_of_order(visit, self._threshold)
        mentions = self._mentions.pop(visit, [])
        if album.barred_by or album.is_out_of_order:
            return []
        likely = roles.likely_members(visit, self._threshold)
        samples = _beside_albums(likely, self._threshold)
        members = [roles.member_of(each) for each in likely if each not in samples]
        groups = {member.group for member in members}
        own_samples = [
            m for m in mentions if m.group in groups or not groups if key_of(m) in self.samples
        ]
        self.samples.update(key_of(roles.member_of(each)) for each in samples)
        sizes = {m.group: m.features.get("group_size", 1) for m in map(roles.member_of, likely)}
        album.has_links |= any(isinstance(m, Link) or m.link for m in members)
        # All of a further page's items may have been taken by other links already.
        taken_before = visit.page.features.get("list_length", 0) * visit.is_continuation
        album.listed += int(sum(sizes.values()) or taken_before)
        if len(likely) > _LONG_LIST:  # or a long list would stay in memory to its end
            visit.links, visit.pictures = [], []
        return sorted(members + own_samples, key=lambda each: each.order)

    def _reserve(self, visit: Visit, members: Iterable[Member]) -> None:
        """Give some members the next places. Of a long list, most wait for `reserve_some`."""
        remaining = iter(members)
        while some := list(islice(remaining, LONG_LIST)):
            self._unreserved.append((visit, some))
        if len(self._unreserved) == 1:
            self.reserve_some()

    def reserve_some(self) -> bool:
        """Give their places to the first members that wait, and return whether there were any."""
        if not self._unreserved:
            return False
        visit, members = self._unreserved.popleft()
        common = self.members_on(visit)
        new = {key: member for member in members if (key := key_of(member)) not in self._numbered}
        entries = [entry_for(member, visit.page, common) for member in new.values()]
        self._numbered |= zip(new, self._frontier.number(entries), strict=True)
        return True

    def _reserve_all(self) -> None:
        while self.reserve_some():
            pass


def _beside_albums(likely: list[Candidate], threshold: float) -> set[Candidate]:
    """Return the thumbnails of files and items that stand beside albums, in small groups."""
    groups: dict[object, list[Candidate]] = {}
    for candidate in likely:
        groups.setdefault(candidate.group, []).append(candidate)
    plain = [
        members
        for members in groups.values()
        if not any(
            isinstance(each, LinkCandidate) and each.visit and roles.is_album(each.visit, threshold)
            for each in members
        )
    ]
    if len(plain) == len(groups):
        return set()
    small = (each for members in plain if len(members) <= _MOST_SAMPLES for each in members)
    return {each for each in small if isinstance(each, LinkCandidate) or each.picture.link}


def _in_reading_order(pages: list[Visit]) -> list[Visit]:
    """Sort a comic's pages by the numbers in their URLs, or else by the arrows between them."""
    numbers = {v: [*map(int, re.findall(r"\d{1,9}", v.page.url.split("/", 3)[-1]))] for v in pages}
    first, *others = pages
    if not all(numbers[visit] for visit in others):
        return sorted(pages, key=lambda visit: visit.turns)
    # A front page has no number, and shows the newest.
    return sorted(pages, key=lambda visit: (visit is first and not numbers[visit], numbers[visit]))
