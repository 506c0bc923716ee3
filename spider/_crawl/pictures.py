"""From an entry with copies to its file in the store."""

import json
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from scrapy.http import Response
from scrapy.utils.defer import maybe_deferred_to_future
from twisted.internet.defer import DeferredLock

from .._originals.guesses import guesses_for
from .._page.mentions import Variant
from .._page.urls import names_gif
from .._storage import notes
from .._storage.entry import FAILED, LISTED, SKIPPED, STORED, Entry, Fetch
from .._storage.ledger import Ledger
from .best_sources import BestSources
from .frontier import Frontier, Step
from .keeping import Keeper
from .measuring import Found, Measurement
from .pages import PageReader
from .placeholders import Placeholders
from .quick import PREDICTED, Quick
from .replies import Ask, Cause, Failure, Reply

_MOST_HELD = 16
_GIF = " gif"


class Pictures:
    """Each method gives the next steps, or the item's page if its link led to one."""

    def __init__(self, frontier: Frontier, ask: Ask, reader: PageReader, quick: Quick) -> None:
        self._reader, self._quick, self._keeper = reader, quick, Keeper(frontier)
        self._frontier, self._ledger, self._ask = frontier, frontier.ledger, ask
        self._placeholders = Placeholders(frontier.ledger, frontier.run)
        self._scouting: defaultdict[str, DeferredLock] = defaultdict(DeferredLock)
        self._held: dict[str, dict[str, Reply]] = {}
        self._best_sources: dict[str, tuple[str, BestSources]] = {}

    def _best_sources_for(self, fetch: Fetch) -> BestSources:
        """Return what is known of a group's sources, parsed anew only if it has changed."""
        name, run = notes.best_sources(fetch.entry), self._frontier.run
        if name not in self._best_sources and self._frontier.revisits and run.count(name, 1) == 1:
            self._ledger.set_note(name, "")
        if name not in self._best_sources or run.is_shared:
            text = self._ledger.note(name)
            if name not in self._best_sources or text != self._best_sources[name][0]:
                self._best_sources[name] = text, BestSources.from_json(text)
        return self._best_sources[name][1]

    def _teach(self, fetch: Fetch, measurement: Measurement) -> BestSources:
        name, best_sources = notes.best_sources(fetch.entry), self._best_sources_for(fetch)
        measurement.teach(best_sources)
        if (text := best_sources.to_json()) != self._best_sources[name][0]:
            self._best_sources[name] = text, best_sources
            self._ledger.set_note(name, text)
        return best_sources

    async def begin(self, fetch: Fetch) -> list[Step] | Response:
        """Choose the variant to request for an entry.

        The first items of a template are measured one by one, while the others wait.
        """
        entry = (fetch := _with_guesses(fetch)).entry
        if entry.key in self._held:
            return await self.finish(fetch, self._held.pop(entry.key))
        number = self._frontier.run.count(f"items of {notes.best_sources(entry)}", 1)
        if not (best_sources := self._best_sources_for(fetch)).is_settled(entry.variants):
            lock = await maybe_deferred_to_future(
                self._scouting[notes.best_sources(entry)].acquire()
            )
            try:
                if not (best_sources := self._best_sources_for(fetch)).is_settled(entry.variants):
                    return await self.finish(
                        fetch, {}, best_sources.to_check(entry.variants, number)
                    )
            finally:
                lock.release()
        if checks := best_sources.to_check(entry.variants, number):
            return await self.finish(fetch, {}, checks)
        shortlist = best_sources.shortlist(entry.variants) or entry.variants
        link = next(
            (variant for variant in shortlist if entry.is_link and variant.url == entry.url), None
        )
        variant, source = link or shortlist[0], best_sources.of(link or shortlist[0])
        is_plain = (
            len(shortlist) == 1 and source.wins and not source.pages and variant.trust != "guess"
        )
        is_same = len(shortlist) == 1 and variant.url == entry.outcome.picture_url
        if is_same and self._frontier.has_stored_now(entry):
            return [*self._frontier.end(entry, STORED)]
        if is_plain and not self._frontier.needs_bytes:
            return [*self._frontier.end(entry.with_outcome(picture_url=variant.url), LISTED)]
        return [replace(fetch, url=variant.url, is_copy=not (link and source.pages))]

    async def finish(
        self, fetch: Fetch, replies: dict[str, Reply], checks: Sequence[Variant] | None = None
    ) -> list[Step] | Response:
        known = self._best_sources_for(fetch := _with_guesses(fetch))
        corrections = self._frontier.corrected.of(fetch.entry.root)
        is_taken = corrections.that_takes([fetch.entry.thumbnail]) is not None
        measurement = Measurement(
            fetch,
            known,
            self._ask,
            self._reader,
            self._placeholders,
            replies,
            checks or (),
            is_taken,
        )
        underrated = known.underrated  # others may add to it meanwhile
        outcome = await measurement.best()
        best_sources = self._teach(fetch, measurement)
        if (checks is not None or best_sources.underrated) and not isinstance(outcome, Response):
            spared = [source for source in measurement.spared if source not in underrated]
            self._ledger.set_note(notes.spared(fetch.entry), json.dumps(spared))
        steps: list[Step] = []
        while self._placeholders.exposed:
            steps += await self._keeper.retract(fetch.entry.root, self._placeholders.exposed.pop())
        is_predicted = fetch.entry.variants[0].source == PREDICTED
        if is_predicted and not _is_as_predicted(outcome, best_sources):
            measurement.discard()
            is_misleading = isinstance(outcome, Found) and not best_sources.is_small(
                outcome.file.area
            )
            return [*steps, self._quick.missed(fetch, is_misleading=is_misleading)]
        if (
            isinstance(outcome, Found)
            and outcome.is_suspect
            and not (fetch.attempt or is_predicted)
            and len(self._held) < _MOST_HELD
        ):
            # The entry stays open, so it is taken up again when the crawl runs dry.
            self._ledger.put([replace(fetch.entry, page=fetch.page)])
            self._held[fetch.entry.key] = replies
            found = fetch.entry.with_outcome(status=STORED, picture_url=outcome.file.url)
            return steps + self._quick.learn(found)
        try:
            return (
                outcome
                if isinstance(outcome, Response)
                else steps + await self._end(fetch, outcome)
            )
        finally:
            measurement.discard()

    async def _end(self, fetch: Fetch, outcome: Found | Failure) -> list[Step]:
        entry, frontier = fetch.entry, self._frontier
        if isinstance(outcome, Failure):
            status = SKIPPED if outcome.cause is Cause.OTHER_FILE else FAILED
            if not entry.is_link and not entry.outcome.path:
                entry = entry.with_outcome(picture_url=entry.variants[0].url)
            return [*frontier.end(entry, status, outcome.reason)]
        return [*await self._keeper.keep(entry, outcome.file, outcome.shortfall)]


def short_changed(ledger: Ledger, roots: Container[str]) -> list[Entry]:
    """Return the stored pictures that were spared a copy which has since proved better."""
    records = (
        (name, BestSources.from_json(text)) for name, text in ledger.notes(notes.BEST_SOURCES)
    )
    if not (wrong := {name: set(each.underrated) for name, each in records if each.underrated}):
        return []
    return [
        entry
        for entry in list(ledger.entries())
        if entry.outcome.status == STORED and entry.root in roots
        if not (entry.is_superseded or ledger.note(notes.predicted(entry)))
        if (sources := wrong.get(notes.best_sources(entry)))
        if not (spared := ledger.note(notes.spared(entry))) or sources & set(json.loads(spared))
    ]


def _with_guesses(fetch: Fetch) -> Fetch:
    """Return a request whose entry has the guessed variants too.

    GIFs are learnt of apart, as their best copy need not be the largest.
    """
    entry = fetch.entry
    named = tuple(variant for variant in entry.variants if variant.trust != "guess")
    may_guess = entry.template and entry.variants[0].source != PREDICTED
    more = (
        [variant for variant in guesses_for(named) if variant not in entry.variants]
        if may_guess
        else []
    )
    is_gif = any(names_gif(variant.url) for variant in named if variant.trust == "shown")
    template = entry.template.removesuffix(_GIF) + _GIF if is_gif else entry.template
    if not more and template == entry.template:
        return fetch
    return replace(
        fetch, entry=replace(entry, variants=(*entry.variants, *more), template=template)
    )


def _is_as_predicted(outcome: Found | Failure | Response, best_sources: BestSources) -> bool:
    if isinstance(outcome, Found):
        is_odd = outcome.is_suspect and (
            best_sources.thumbnails_match or outcome.file.url != outcome.variant.url
        )
        return not (is_odd or best_sources.is_small(outcome.file.area))
    return isinstance(outcome, Failure) and outcome.cause is Cause.OTHER_FILE
