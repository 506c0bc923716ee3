"""Carrying out a walk's decisions: each becomes an entry in the ledger, and perhaps a request."""

import json
from collections.abc import Awaitable, Callable
from dataclasses import asdict, replace

from .._decide import roles, rules
from .._decide.candidates import Candidate, LinkCandidate, Visit
from .._decide.corrections import Way
from .._decide.messages import (
    LONG_LIST,
    Decision,
    FollowItem,
    LeaveInDoubt,
    ReportLoss,
    SkipDocument,
    StorePicture,
    TakePage,
)
from .._decide.settled import ItemPages
from .._extract.summary import PageSummary, Picture
from .._originals.sizes import identity
from .._page.urls import site_of
from .._report.ways import Ways, own_ids
from .._storage import notes
from .._storage.entry import FAILED, READ, SKIPPED, STORED, Entry, Fetch
from .._storage.names import printable
from . import reasons
from .albums import Albums
from .entries import entry_for, template_of_item, with_picture
from .frontier import Frontier, Step
from .gaps import Gaps, note_withheld_original, outcome_of_empty
from .listings import Listings
from .quick import Quick
from .replies import Cause, Failure


class Decisions:
    """Takes one walk's decisions as they come, and carries each out once its place is known."""

    def __init__(
        self,
        frontier: Frontier,
        start: Fetch,
        ways: Ways,
        albums: Albums,
        quick: Quick | None,
        listings: Listings | None,
        let_others_run: Callable[[], Awaitable[None]],
    ) -> None:
        self._let_others_run, self._carried_out = let_others_run, 0
        self._frontier, self._start, self._quick = frontier, start.entry, quick
        self._ways, self._listings = ways, listings
        self._corrections = frontier.corrected.of(start.entry.root)
        self._albums = albums
        self._gaps = Gaps(frontier, self._albums)
        self._due: list[Decision] = []
        self._waiting: list[Decision] = []  # for the walk's end
        self._entries: list[Entry] = []  # to be admitted together, as most are
        self._noted: set[ItemPages] = set()
        self._is_start_filled = False

    def add(self, decision: Decision) -> None:
        if isinstance(decision, TakePage):
            self._albums.note_page(decision.visit, decision.page)
            self._gaps.note_page(decision.visit, decision.page)
            self._ways.note_page(decision.visit, decision.page)
            if self._listings:
                self._listings.note_page(decision.visit, decision.page)
            if not decision.visit.is_continuation:
                return
            self._frontier.may_read_page()
        self._due.append(decision)

    async def carry_out(self) -> list[Step]:
        """Return the steps for the decisions whose places are known by now."""
        due, self._due, steps = self._due, [], []
        readiness: dict[Visit, bool] = {}
        for decision in due:
            visit = _page_of(decision)
            if visit not in readiness:
                readiness[visit] = self._albums.is_ready(visit)
            if not readiness[visit]:
                self._due.append(decision)
            elif isinstance(decision, (LeaveInDoubt, SkipDocument)) or self._must_wait(decision):
                self._waiting.append(decision)
            else:
                steps += await self._steps_for(decision)
        return steps + await self._admit()

    async def finish(self, first_page: PageSummary | None) -> list[Step]:
        """Return the last steps. Without a first page, the walk was cut short by a limit."""
        waiting, steps = self._waiting + self._due, []
        for decision in self._due:
            self._must_wait(decision)
        self._albums.number_the_rest()
        for decision in waiting:
            steps += await self._steps_for(decision)
        if first_page is None:
            return steps + await self._end(self._albums.unfilled())
        for candidate, page in self._gaps.pages_without_pictures():
            steps += await self._lose(
                candidate, *outcome_of_empty(page, bool(candidate.link.thumbnail))
            )
        steps += await self._end([])
        if not (self._is_start_filled or any(a.entry is self._start for a in self._albums.all)):
            steps += self._gaps.end_without_pictures(self._start, first_page)
        return steps

    async def _end(self, unfilled: list[Entry]) -> list[Step]:
        steps = await self._admit(*unfilled)
        self._ways.finish()
        if self._listings:
            self._listings.write(self._albums)
        return [*steps, *self._gaps.end_albums()]

    async def _admit(self, *entries: Entry) -> list[Step]:
        """Admit the entries that have gathered, and then these."""
        batch, self._entries = [*self._entries, *entries], []
        return await self._frontier.admit(batch, self._start.key) if batch else []

    def _must_wait(self, decision: Decision) -> bool:
        if isinstance(decision, TakePage):
            self._albums.number(decision.visit)
        elif isinstance(decision, (StorePicture, FollowItem)):
            return self._albums.must_wait(decision.candidate)
        return False

    async def _steps_for(self, decision: Decision) -> list[Step]:
        """Carry a decision out. A long list's are interspersed with the crawl's other work."""
        while self._albums.reserve_some():
            await self._let_others_run()
        steps = await self._own_steps_for(decision)
        self._carried_out += 1
        if self._carried_out % LONG_LIST == 0:
            steps += await self._admit()
            await self._let_others_run()
        return steps

    async def _own_steps_for(self, decision: Decision) -> list[Step]:
        match decision:
            case TakePage(visit):
                return self._note_further_page(visit)
            case StorePicture():
                return await self._store(decision)
            case FollowItem():
                self._follow(decision)
                return []
            case ReportLoss():
                return await self._report_loss(decision)
            case LeaveInDoubt(candidate):
                return self._gaps.leave_in_doubt(candidate, self._start)
            case SkipDocument(visit, link):
                entry = entry_for(link, visit.page, self._albums.members_on(visit))
                skipped = entry.ended(SKIPPED, reasons.NOT_A_PICTURE)
                return await self._admit() + await self._admit(skipped)

    def _entry_of(self, candidate: Candidate) -> Entry | None:
        self._gaps.note_result(candidate)
        entry = self._albums.entry_of(candidate)
        if entry and self._listings:
            self._listings.note_entry(candidate, entry)
        self._is_start_filled |= entry is self._start
        return entry

    def _note_further_page(self, visit: Visit) -> list[Step]:
        assert visit.came_by
        self._gaps.note_further_page(visit)
        return self._end_further_page(visit.came_by, READ)

    def _end_further_page(self, turn: LinkCandidate, status: str, reason: str = "") -> list[Step]:
        common = self._albums.members_on(turn.origin)
        entry = replace(common, url=turn.link.url, page=turn.origin.page.url, is_index=True)
        [known] = self._frontier.ledger.get([entry.key])
        if reason == rules.TOO_OLD and known and known.outcome.status == READ:
            return []  # or the next update would take the list for unfinished
        entered = self._frontier.enter(entry, self._start.key)
        return [*self._frontier.end(entered, status, reason)] if entered else []

    async def _store(self, decision: StorePicture) -> list[Step]:
        candidate, page = decision.candidate, decision.candidate.visit.page
        if decision.is_last_resort:
            self._gaps.note_last_resort(page)
        is_item = self._albums.is_item(candidate)
        if not (entry := self._entry_of(candidate)):
            return []
        if self._is_dropped(self._ways.note_picture(candidate, entry, is_item), entry):
            return self._skip_dropped(entry)
        if not is_item:
            self._hand_on_file(entry, candidate.visit)
            self._entries.append(entry)
            return []
        return await self._admit() + await self._store_item(entry, candidate.picture, page)

    def _is_dropped(self, way: Way, entry: Entry) -> bool:
        corrections = self._corrections
        return corrections.has_drops and bool(
            corrections.that_drops(way + own_ids(corrections, entry))
        )

    def _skip_dropped(self, entry: Entry) -> list[Step]:
        if entry is self._start:
            return [*self._frontier.end(entry, SKIPPED, rules.DROPPED)]
        self._entries.append(entry.ended(SKIPPED, rules.DROPPED))
        return []

    async def _store_item(self, entry: Entry, picture: Picture, page: PageSummary) -> list[Step]:
        """Return the steps for a picture that takes the place of its page's entry."""
        note_withheld_original(self._frontier, page)
        filled = with_picture(entry, picture, page)
        if entry is not self._start:
            if self._quick:
                self._quick.watch(filled)
            steps = await self._admit(filled)
        elif entry.is_index:
            if any("points_onward" in link.features for link in page.links):
                self._frontier.summary.remark(reasons.ONE_ITEM)
            title = printable(page.title or picture.title)
            site = site_of(page.url)
            steps = self._frontier.as_target(replace(filled, title=title, page=page.url, site=site))
        else:
            steps = [Fetch(filled)]
        referer = entry.page if page.is_file else page.url
        return [replace(step, page=referer) if isinstance(step, Fetch) else step for step in steps]

    def _hand_on_file(self, entry: Entry, visit: Visit) -> None:
        """Give a picture the file that its page gave when it was taken for one item's."""
        before = self._albums.album_of(visit).entry.outcome
        if before.path and any(
            identity(v.url) == identity(before.picture_url) for v in entry.variants
        ):
            entry.outcome = replace(before, status=entry.outcome.status, reason="")
            if self._frontier.has_file(entry) and not self._frontier.revisits:
                entry.outcome = replace(entry.outcome, status=STORED)

    def _follow(self, decision: FollowItem) -> None:
        if not (entry := self._entry_of(decision.candidate)):
            return
        entry.template = (
            template_of_item(decision.pages.picture_groups[0]) if decision.pages else ""
        )
        if decision.pages and decision.pages not in self._noted:
            self._noted.add(decision.pages)
            self._frontier.ledger.set_note(
                notes.item_pages(entry), json.dumps(asdict(decision.pages))
            )
        way = self._ways.note_item(decision.candidate, entry, decision.pages)
        is_dropped = self._is_dropped(way, entry)
        self._entries.append(entry.ended(SKIPPED, rules.DROPPED) if is_dropped else entry)

    async def _report_loss(self, loss: ReportLoss) -> list[Step]:
        candidate, answer = loss.candidate, loss.answer
        if isinstance(answer, PageSummary):
            status, reason = outcome_of_empty(answer, has_thumbnail=True)
        else:
            is_other_file = isinstance(answer, Failure) and answer.cause is Cause.OTHER_FILE
            is_skipped = is_other_file or answer.reason in reasons.OF_LIMITS
            status, reason = SKIPPED if is_skipped else FAILED, answer.reason
        if reason == reasons.UP_TO_DATE:
            return []
        if reason == rules.NOTHING_NEW:
            self._albums.album_of(candidate.origin).gap = reasons.NOTHING_ON_PAGE
            return []
        if not roles.turns_the_page(candidate):
            return await self._lose(candidate, status, reason)
        is_gone = isinstance(answer, Failure) and answer.cause is Cause.GONE
        page = candidate.origin.page
        is_list = page.features.get("content_pictures", 0) > 1 or "list_length" in page.features
        if is_gone and not (is_list and candidate.link.url == page.next_page):
            return []  # a comic's last page may point past its end
        return self._end_further_page(candidate, status, reason)

    async def _lose(self, candidate: LinkCandidate, status: str, reason: str) -> list[Step]:
        if not (entry := self._entry_of(candidate)):
            return []
        if entry is self._start:
            return [*self._frontier.end(entry, status, reason)]
        steps = await self._admit()
        for step in await self._admit(entry):
            steps += (
                self._frontier.end(step.entry, status, reason)
                if isinstance(step, Fetch)
                else [step]
            )
        return steps


def _page_of(decision: Decision) -> Visit:
    if isinstance(decision, (TakePage, SkipDocument)):
        return decision.visit
    return roles.page_of(decision.candidate)
