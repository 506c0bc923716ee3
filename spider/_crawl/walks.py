"""Driving a walk over the network: its probes become requests, and its decisions entries."""

from collections.abc import AsyncIterator, Container, Sized
from dataclasses import replace
from weakref import WeakValueDictionary

from scrapy.crawler import Crawler

from .._decide.candidates import Failed
from .._decide.messages import Answer, Probe
from .._decide.rules import IN_DOUBT, Choices
from .._decide.scoring import Scorer
from .._decide.walk import walk
from .._extract.lists.ranking import Options
from .._network.gate import pattern
from .._network.waiting import pause
from .._storage.entry import Fetch
from .decisions import Decisions
from .entries import link_to
from .frontier import Frontier, Step
from .list_only import list_targets
from .listings import Listings
from .pages import PageReader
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
        quick: Quick | None,
    ) -> None:
        self._crawler, self._frontier, self._options = crawler, frontier, options
        self._replies, self._quick, self._reader = replies, quick, PageReader(crawler)
        self._settings = settings = crawler.settings
        self._notes_listings = any(map(settings.getbool, ("GALLERY_LINK_REPEATS", "GALLERY_CBZ")))
        self._notes: dict[str, ProbeNotes] = {}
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
        choices, options = self._choices, self._options
        start = Probe(fetch.url)
        if not entry.is_index:
            start = Probe(fetch.url, link=link_to(entry))
            choices, options = replace(choices, only_dominant_cluster=False), Options()
        listings = Listings(frontier.ledger) if self._notes_listings else None
        decisions = Decisions(frontier, fetch, choices.threshold, self._quick, listings)
        prober = self._prober_for(fetch, reply, options, decisions)

        if not frontier.resolves:
            async for step in list_targets(frontier, prober, entry, choices.only_dominant_cluster):
                yield step
            return

        rounds = walk(start, Scorer(), choices, decisions.add, excluded)
        answers: list[Answer] | None = None
        first_page = None
        while not frontier.is_full:
            try:
                probes = next(rounds) if answers is None else rounds.send(answers)
            except StopIteration as end:
                first_page = end.value
                break
            for step in await decisions.carry_out():
                yield step
            await self._wait_for_room()
            if not frontier.is_full:
                answers = await prober.answers(probes)

        if isinstance(first_page, Failed):
            last_steps = frontier.fail(entry, first_page)
        else:
            last_steps = await decisions.finish(first_page)
        for step in last_steps:
            yield step

    def _prober_for(
        self, fetch: Fetch, reply: Reply, options: Options, decisions: Decisions
    ) -> Prober:
        """Return a walk's prober, which shares its memory with other walks of the same gallery."""
        root = fetch.entry.root
        if root not in self._notes:
            self._notes[root] = ProbeNotes(self._settings, self._frontier, root)
        pages = self._pages.setdefault(root, RecentPages())
        notes, refusal = self._notes[root], decisions.refusal_of
        return Prober(fetch, reply, options, self._replies, self._reader, notes, pages, refusal)

    async def _wait_for_room(self) -> None:
        """Wait while a long queue, or what is under way, may make further probes needless."""
        frontier, engine = self._frontier, self._crawler.engine
        while (scheduler := engine.scheduler) is not None:
            is_local = not frontier.run.is_shared and isinstance(scheduler, Sized)
            has_backlog = is_local and len(scheduler) > _BACKLOG  # type: ignore[arg-type]
            is_busy = scheduler.has_pending_requests() or engine.downloader.active
            if not (has_backlog or (is_busy and not frontier.has_room)):
                return
            await pause(self._crawler, _POLL)
