"""Noting through which pages and groups each picture was found, so that they can be dropped."""

import json
from collections.abc import Iterable
from functools import lru_cache
from weakref import WeakKeyDictionary

from .._decide import roles, rules
from .._decide.candidates import Candidate, LinkCandidate, Visit
from .._decide.corrections import PAGES, PICTURES, Corrections, Way
from .._decide.settled import ItemPages
from .._decide.site import url_of
from .._extract.summary import Link, PageSummary, Picture
from .._storage import notes
from .._storage.entry import Entry
from .._storage.ledger import Ledger
from .._storage.names import printable
from .._storage.report import ReportEntry

_MOST_WAYS = 6  # to one picture

Mention = tuple[Way, str]  # the way to a page, and the id of a group on it


@lru_cache(maxsize=256)
def parsed(note: str) -> tuple[Way, ...]:
    """Return the ways that an entry's note holds. A long list's entries share theirs."""
    return tuple(tuple(way.split()) for way in note.split(",") if way)


def own_ids(corrections: Corrections, entry: Entry) -> Way:
    """Return the ids of an entry's own URLs, which end each way to it."""
    return tuple(map(corrections.id_of, filter(None, (entry.url, entry.outcome.picture_url))))


class Ways:
    """Keeps one walk's ways in the ledger, with a description of each page and group on them."""

    def __init__(self, ledger: Ledger, corrections: Corrections, start: Entry) -> None:
        self._ledger, self._corrections, self._start = ledger, corrections, start
        self._ways: WeakKeyDictionary[Visit, Way] = WeakKeyDictionary()
        self._group_ids: dict[tuple[str, str], str] = {}
        self._described: set[str] = set()
        # By the hash of a link's or a picture's URL.
        self._mentions: dict[int, tuple[Mention, ...]] = {}
        self._keys: dict[int, str] = {}  # of the ledger's entries
        self.to_start: Way = ()  # where the walk starts from an item's page
        if not start.is_index:
            [as_item, *_] = parsed(ledger.note(notes.ways(start.key))) or [()]
            self.to_start = (*as_item[:-1], corrections.id_of(start.url))

    def note_page(self, visit: Visit, page: PageSummary) -> None:
        """Work out the way to a taken page, and remember what it lists."""
        way = self._ways[visit] = self._way_to(visit)
        mentions: dict[str, tuple[Mention]] = {}  # by group, and shared by its members
        members: list[Link | Picture] = [*filter(roles.is_listed, page.links), *page.pictures]
        for member in members:
            is_link = isinstance(member, Link)
            if member.group not in mentions:
                group = self._id(PAGES if is_link else PICTURES, member.group)
                mentions[member.group] = ((way, group),)
            name = hash(member.url if isinstance(member, Link) else url_of(member))
            if len(known := self._mentions.get(name, ())) < _MOST_WAYS:
                self._mentions[name] = known + mentions[member.group]

    def note_picture(self, candidate: Candidate, entry: Entry, is_item: bool) -> Way:
        """Note and return the way to a picture. `is_item` says that it has a page to itself."""
        visit = roles.page_of(candidate)
        steps = (*self._ways[visit], candidate.taken_by, self._describe_group(candidate))
        way = tuple(dict.fromkeys(filter(None, steps)))
        is_plain_item = is_item and not (visit.came_by and visit.came_by.taken_by)
        self._describe_pages(visit.parent if is_plain_item else visit)
        if is_item and visit.came_by:
            self._describe_group(visit.came_by)
        if entry is self._start:  # its way was noted before its page was read
            self._ledger.set_note(notes.ways(entry.key), " ".join(way))
        else:
            self._add(entry.key, [way])
        self._keys[hash(entry.url)] = entry.key
        return way

    def note_item(self, candidate: LinkCandidate, entry: Entry, pages: ItemPages | None) -> Way:
        """Note and return the way to the picture of an item's page that is still unread."""
        way = (*self._ways[candidate.origin], self._describe_group(candidate))
        way += (self._id(PICTURES, pages.picture_groups[0] if pages else ""),)
        self._describe_pages(candidate.origin)
        self._ledger.first_note(notes.ways(entry.key), " ".join(way))
        self._keys[hash(entry.url)] = entry.key
        return way

    def finish(self) -> None:
        """Add the further ways to what several pages list, such as a picture in two albums."""
        for name, key in self._keys.items():
            mentions = [each for each in self._mentions.get(name, ()) if each[1] in self._described]
            if len(mentions) > 1 and (known := parsed(self._ledger.note(notes.ways(key)))):
                end = known[0][-1]
                is_item = all(group != end for _, group in mentions)
                ways = ((*way, group, end) if is_item else (*way, group) for way, group in mentions)
                self._add(key, ways)
        self._mentions, self._keys = {}, {}

    def _add(self, key: str, ways: Iterable[Way]) -> None:
        if self._corrections.has_drops:  # what is dropped stays so, wherever else it turns up
            [entry] = self._ledger.get([key])
            if entry and entry.outcome.reason == rules.DROPPED:
                return
        name, texts = notes.ways(key), list(map(" ".join, ways))
        known = self._ledger.first_note(name, texts[0]).split(",")
        if (all_ways := list(dict.fromkeys(known + texts))[:_MOST_WAYS]) != known:
            self._ledger.set_note(name, ",".join(all_ways))

    def _way_to(self, visit: Visit) -> Way:
        if not (link := visit.came_by):
            return self.to_start
        before, is_paging = self._ways[link.origin], link.rule == rules.NEXT_PAGE
        turned = link.origin.came_by if link.origin.is_continuation else None
        # A page of a comic or a list does not hold those that come after it.
        if visit.is_continuation and turned and not turned.taken_by:
            before = before if is_paging and turned.rule != rules.NEXT_PAGE else before[:-1]
        group = () if is_paging else (roles.group_id(self._corrections, link),)
        return tuple(dict.fromkeys((*before, *group, self._corrections.id_of(link.link.url))))

    def _id(self, kind: str, group: str) -> str:
        if (kind, group) not in self._group_ids:
            self._group_ids[kind, group] = self._corrections.id_of_group(kind, group, True)
        return self._group_ids[kind, group]

    def _describe_group(self, candidate: Candidate) -> str:
        """Describe a candidate's group by its first member, and return the group's id."""
        kind = PAGES if isinstance(candidate, LinkCandidate) else PICTURES
        correction = self._corrections.about(candidate.taken_by)
        if correction and kind == PAGES and correction.url:
            return correction.id  # it is one page, and is described as that
        id = self._id(kind, roles.member_of(candidate).group)
        id = correction.id if correction and correction.kind == kind else id
        self._describe(id, kind, candidate, roles.page_of(candidate).page)
        return id

    def _describe_pages(self, visit: Visit | None) -> None:
        """Describe a page and those on the way to it, with the groups of the links to them."""
        while visit and (way := self._ways[visit]) and f"page {way[-1]}" not in self._described:
            self._described.add(f"page {way[-1]}")
            link, page = visit.came_by, visit.page
            if link is None:
                self._describe(way[-1], PAGES, None, page, self._start.url)
            elif link.rule != rules.NEXT_PAGE:
                self._describe(way[-1], PAGES, link, page, link.link.url)
                self._describe_group(link)
            visit = visit.parent

    def _describe(
        self, id: str, kind: str, candidate: Candidate | None, page: PageSummary, url: str = ""
    ) -> None:
        if id in self._described:
            return
        self._described.add(id)
        chance = round(candidate.chance, 3) if candidate else 1
        reasons = list(candidate.reasons if candidate else ()) or [rules.LIKE_THE_OTHERS]
        root, title = self._start.root, printable(page.title)
        entry = ReportEntry(id, kind, True, root, url or page.url, title, chance, reasons, url=url)
        self._ledger.set_note(notes.taken(root, id), json.dumps(vars(entry)))
