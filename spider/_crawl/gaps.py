"""What a walk has missed: gaps in albums, pages without pictures, and what was left in doubt."""

from collections.abc import Iterator
from dataclasses import replace

from .._decide import roles
from .._decide.candidates import Candidate, LinkCandidate, Visit
from .._decide.rules import NEXT_PAGE
from .._extract.summary import Link, PageSummary, Picture
from .._originals.sizes import THUMBNAIL_WIDTH
from .._page import links
from .._storage.entry import FAILED, READ, SKIPPED, Entry
from .._storage.names import printable
from . import reasons
from .albums import Album, Albums
from .entries import entry_for, members_of
from .frontier import Frontier, Step

_BANNERS = 2  # pictures that a page may show beside a gallery that only a script fills
_OF_PAGERS = frozenset({"points_back", "points_onward", "text_is_number", "in_pager"})
_CAPTION, _NOTICE = 60, 300  # letters


def outcome_of_empty(page: PageSummary, has_thumbnail: bool) -> tuple[str, str]:
    """Return the status and the reason for a page that was to give a picture, and gave none."""
    if page.obstacle:
        return FAILED, reasons.in_the_way(page.obstacle)
    if "has_player" in page.features:
        return SKIPPED, reasons.PLAYER
    if has_thumbnail and _needs_scripts(page):
        return FAILED, reasons.NEEDS_SCRIPTS
    return FAILED if has_thumbnail else SKIPPED, reasons.NO_PICTURE


def outcome_of_start(page: PageSummary) -> tuple[str, str]:
    """Return the status and the reason for a start page that has led to no picture."""
    if page.obstacle:
        return FAILED, reasons.in_the_way(page.obstacle)
    return FAILED, reasons.NEEDS_SCRIPTS if _needs_scripts(page) else reasons.NO_LIST


def note_short_feed(frontier: Frontier, page: PageSummary, is_first: bool) -> None:
    """Say so if a feed or another data file lists less than there is, or may well do."""
    if page.is_cut_short:
        frontier.summary.note_gap(reasons.LIST_CUT_SHORT, page.url)
    elif is_first and page.states_contents and page.stated_count:
        frontier.summary.note_gap(f"{reasons.FEED_IS_SHORT} of {page.stated_count}", page.url)
    elif is_first and page.may_lack_older:
        frontier.summary.remark(reasons.NEWEST_ONLY)


def note_withheld_original(frontier: Frontier, page: PageSummary) -> None:
    """Count it as a gap if an item's page offers its original only by a link that was left."""
    if page.withholds_original:
        frontier.summary.note_failure("originals_left", reasons.ORIGINAL_ACTS, page.url)


def _needs_scripts(page: PageSummary) -> bool:
    return "is_shell" in page.features or "has_empty_gallery" in page.features


class Gaps:
    """Watches one walk's results, to say at its end where they fall short."""

    def __init__(self, frontier: Frontier, albums: Albums) -> None:
        self._frontier, self._albums = frontier, albums
        self._fruitless: dict[Visit, None] = {}
        self._of_pagers: dict[Visit, str] = {}  # gaps, until their pages' albums are known

    def note_page(self, visit: Visit, page: PageSummary) -> None:
        self._fruitless[visit] = None
        is_later = visit.is_continuation or (
            visit.came_by and visit.came_by.link.group == "next page"
        )
        note_short_feed(self._frontier, page, is_first=not is_later)
        if gap := _broken_promise_of_pager(visit, page):
            self._of_pagers[visit] = gap

    def note_result(self, candidate: Candidate) -> None:
        """Note that a page has given something, and so have those on the way to it."""
        visit: Visit | None = roles.page_of(candidate)
        if visit and not isinstance(candidate, LinkCandidate):
            is_small = candidate.file is not None and candidate.file.width <= THUMBNAIL_WIDTH
            if is_small and "links_to_action" in candidate.picture.features:
                self._albums.album_of(visit).gap = reasons.THUMBNAIL_ACTS
        while visit in self._fruitless:
            del self._fruitless[visit]
            visit = visit.parent

    def note_last_resort(self, page: PageSummary) -> None:
        """Count it as a gap that only unlikely pictures were found."""
        summary = self._frontier.summary
        if not summary.reasons[reasons.ONLY_UNLIKELY]:
            summary.note_gap(reasons.ONLY_UNLIKELY, page.url)

    def note_further_page(self, visit: Visit) -> None:
        """Note a gap if a pager's next page has not gone on with its list."""
        if gap := self._of_pagers.pop(visit, ""):
            self._albums.album_of(visit).gap = gap

    def pages_without_pictures(self) -> Iterator[tuple[LinkCandidate, PageSummary]]:
        """Yield the taken pages that show nothing and lead nowhere, with the links to them."""
        for visit in list(self._fruitless):
            shows_some = visit.page.is_file or "content_pictures" in visit.page.features
            is_bare = not (visit.taken_links or shows_some)
            if visit.came_by and is_bare and not visit.is_continuation:
                yield visit.came_by, visit.page

    def leave_in_doubt(self, candidate: Candidate, start: Entry) -> list[Step]:
        page, is_link = roles.page_of(candidate).page, isinstance(candidate, LinkCandidate)
        entry = entry_for(roles.member_of(candidate), page, members_of(start, page.url))
        if self._frontier.run.has_claimed(entry.key) or self._frontier.has_stored(entry):
            return []
        reason = reasons.PAGE_IN_DOUBT if is_link else reasons.PICTURE_IN_DOUBT
        return [*self._frontier.report([entry.ended(SKIPPED, reason)])]

    def end_albums(self) -> list[Step]:
        """End each album's entry, with the reason why it is short if it is."""
        steps: list[Step] = []
        for album in self._albums.all:
            if not album.is_in_ledger:
                self._frontier.summary.note_gap(album.gap, album.first_page.url)
            elif album.barred_by:
                self._frontier.take_room(1)  # which `end` gives back
                steps += self._frontier.end(album.entry, SKIPPED, album.barred_by)
            else:
                title = album.entry.title or printable(album.first_page.title)
                entry = replace(album.entry, title=title).with_outcome(path="")
                steps += self._frontier.end(entry, READ, album.gap or _gap_in(album))
        return steps

    def end_without_pictures(self, start: Entry, page: PageSummary) -> list[Step]:
        """End the entry of a walk that has found nothing."""
        if start.is_index:
            return [*self._frontier.end(start, *outcome_of_start(page))]
        return [*self._frontier.end(start, *outcome_of_empty(page, bool(start.thumbnail)))]


def _broken_promise_of_pager(visit: Visit, page: PageSummary) -> str:
    """Return the gap if a next page repeats an earlier one, is empty, or is no page of the list."""
    if not (visit.came_by and visit.came_by.rule == NEXT_PAGE):
        return ""
    before, shown = visit.came_by.origin, int(page.features.get("content_pictures", 0))
    if visit.pages_without_news and shown:
        is_first_again = links.is_first_page(page.url) or links.starts_within(page.url, shown)
        return "" if is_first_again else reasons.NOTHING_ON_PAGE
    members: list[Link | Picture] = [*page.links, *page.pictures]
    groups = {member.group for member in before.listed}
    if len(before.listed) < 2 or any(member.group in groups for member in members):
        return ""
    if visit.pages_without_news:  # a thread's page of talk is not empty
        is_grid = before.page.features.get("prose", 0) < _CAPTION * len(before.listed) + _NOTICE
        return reasons.EMPTY_PAGE if is_grid or page.features.get("prose", 0) < _NOTICE else ""
    turns = (link for link in page.links if not _OF_PAGERS.isdisjoint(link.features))
    has_pager = any(links.same_list(link.url, before.page.url) for link in turns)
    is_in_list = links.same_list(page.url, visit.came_by.link.url) and has_pager
    return "" if is_in_list else reasons.NOT_OF_THE_LIST


def _gap_in(album: Album) -> str:
    first, last = album.first_page, album.pages[-1].page if album.pages else album.first_page
    if last.unworked_pager and album.listed > 1 and (album.entry.is_index or album.has_links):
        return last.unworked_pager
    if album.needs_script and album.listed <= _BANNERS and not album.has_links:
        return reasons.EMPTY_GALLERY
    is_whole = links.is_first_page(first.url) and not (album.has_albums or last.next_page)
    if is_whole and not first.states_contents and 1 < album.listed < first.stated_count:
        return f"{reasons.SHORT}: it counts {first.stated_count}, and {album.listed} were found"
    return ""
