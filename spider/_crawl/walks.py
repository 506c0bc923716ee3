"""Driving a walk over the network: its probes become requests, and its decisions entries."""

from collections.abc import AsyncIterator, Container, Sized
from dataclasses import replace
from functools import partial
from weakref import WeakValueDictionary

from scrapy.crawler import Crawler

from .._decide.candidates import Failed
from .._decide.messages import Answer, Probe
from .._decide.rules import IN_DOUBT, Choices
from .._decide.scoring import Scorer
from .._decide.walk import Walked, cut_short, walk
from .._extract.lists.ranking import Options
from .._extract.summary import PageSummary
from .._network.refusal import Interrupted
from .._network.waiting import let_others_run, pause
from .._patterns import pattern
from .._report.left import LeftNotes
from .._report.ways import Ways
from .._scrapy_private import is_downloading
from .._storage.entry import Entry, Fetch
from . import reasons
from .albums import Albums
from .decisions import Decisions
from .entries import link_to
from .frontier import Frontier, Step
from .list_only import list_targets
from .list_order import ListOrder
from .listings import Listings
from .pages import PageReader
from .probe_limits import ProbeLimits
from .probe_notes import ProbeNotes
from .probing import Prober
from .quick import Quick
from .recent import RecentReplies
from .recent_pages import RecentPages
from .replies import Reply

_BACKLOG = 2000  # requests
_POLL = 0.02


class Walks:
    """Runs a walk from each start URL, and from each item's page that is unlike its group's."""

    def __init__(
        self,
        crawler: Crawler,
        frontier: Frontier,
        options: Options,
        replies: RecentReplies,
        reader: PageReader,
        quick: Quick | None,
    ) -> None:
        self._crawler, self._frontier, self._options = crawler, frontier, options
        self._replies, self._quick, self._reader = replies, quick, reader
        self._settings = settings = crawler.settings
        self._notes_listings = any(map(settings.getbool, ("GALLERY_LINK_REPEATS", "GALLERY_CBZ")))
        self._notes: dict[str, ProbeNotes] = {}
        self.open_rounds = 0  # of probes, that wait for their answers
        # A gallery's pages are forgotten when none of its walks is running.
        self._pages: WeakValueDictionary[str, RecentPages] = WeakValueDictionary()
        self._choices = Choices(
            IN_DOUBT if settings.getbool("GALLERY_THOROUGH") else Choices.threshold,
            frontier.limits.stay_on_site,
            only_dominant_cluster=options.is_chosen,
            follow=pattern(settings, "GALLERY_FOLLOW"),
            documents=frontier.types.documents,
            keeps_repeats=self._notes_listings,
        )

    async def run(
        self, fetch: Fetch, reply: Reply, excluded: Container[str] = ()
    ) -> AsyncIterator[Step]:
        """Walk from an entry's page, which has come, and yield the steps that follow from it."""
        entry, frontier = fetch.entry, self._frontier
        corrections = frontier.corrected.of(entry.root)
        choices, options = replace(self._choices, corrections=corrections), self._options
        start = Probe(fetch.url)
        if not entry.is_index:
            start = Probe(fetch.url, link=link_to(entry))
            choices, options = replace(choices, only_dominant_cluster=False), Options()
        listings = Listings(frontier.ledger) if self._notes_listings else None
        ways = Ways(frontier.ledger, corrections, entry)
        reverses = entry.is_index and self._settings.getbool("GALLERY_REVERSE")
        order = ListOrder(choices.threshold, reverses, self._settings.getbool("GALLERY_CBZ"))
        albums = Albums(frontier, entry, choices.threshold, order)
        limits = ProbeLimits(frontier, entry, albums)
        decisions = Decisions(
            frontier,
            fetch,
            ways,
            albums,
            self._quick,
            listings,
            partial(let_others_run, self._crawler),
        )
        prober = self._prober_for(fetch, reply, options, limits)

        if not frontier.resolves:
            async for step in list_targets(frontier, prober, entry, choices.only_dominant_cluster):
                yield step
            return

        rounds = walk(start, Scorer(), choices, decisions.add, excluded)
        try:
            probes = next(rounds)
            while not frontier.is_full:
                if not probes:
                    await let_others_run(self._crawler)
                    probes = rounds.send([])
                    continue
                for step in await decisions.carry_out():
                    yield step
                await self._wait_for_room()
                if not frontier.is_full:
                    probes = rounds.send(await self._answers(prober, limits, probes))
            walked = cut_short(rounds)
        except StopIteration as end:
            walked = end.value
        except Interrupted:
            await self._note_left(entry, ways, cut_short(rounds))
            raise

        await self._note_left(entry, ways, walked)
        for url in walked.refused:
            if frontier.corrected.takes.pop(corrections.id_of(url), ""):  # only this command's
                frontier.summary.note_gap(reasons.TAKE_ACTS, url)
        if isinstance(walked.first_page, Failed):
            last_steps = frontier.fail(entry, walked.first_page)
        else:
            last_steps = await decisions.finish(walked.first_page)
        for step in last_steps:
            yield step

    async def _answers(
        self, prober: Prober, limits: ProbeLimits, probes: list[Probe]
    ) -> list[Answer]:
        self.open_rounds += 1
        try:
            if limits.since:
                await limits.since.look_ahead(probes, prober)
            return await prober.answers(probes)
        finally:
            self.open_rounds -= 1

    async def _note_left(self, start: Entry, ways: Ways, walked: Walked) -> None:
        frontier = self._frontier
        corrections = frontier.corrected.of(start.root)
        has_read_all = isinstance(walked.first_page, PageSummary) and not frontier.updates
        notes = LeftNotes(frontier.ledger, frontier.store, corrections, start, ways.to_start)
        # A link that is dropped is not read again, but may be taken back by what it showed.
        is_whole = has_read_all and not corrections.has_drops
        await notes.write(walked.left, self._replies.probed_files, is_whole)

    def _prober_for(
        self, fetch: Fetch, reply: Reply, options: Options, limits: ProbeLimits
    ) -> Prober:
        """Return a walk's prober, which shares its memory with other walks of the same gallery."""
        root = fetch.entry.root
        if root not in self._notes:
            self._notes[root] = ProbeNotes(self._settings, self._frontier, root)
        pages = self._pages.setdefault(root, RecentPages())
        notes, instead = self._notes[root], limits.answer_to
        return Prober(fetch, reply, options, self._replies, self._reader, notes, pages, instead)

    async def _wait_for_room(self) -> None:
        """Wait while a long queue, or what is under way, may make further probes needless."""
        frontier, engine = self._frontier, self._crawler.engine
        while (scheduler := engine.scheduler) is not None:
            is_local = not frontier.run.is_shared and isinstance(scheduler, Sized)
            has_backlog = is_local and len(scheduler) > _BACKLOG  # type: ignore[arg-type]
            is_busy = scheduler.has_pending_requests() or is_downloading(self._crawler)
            if not (has_backlog or (is_busy and not frontier.has_room)):
                return
            await pause(self._crawler, _POLL)
