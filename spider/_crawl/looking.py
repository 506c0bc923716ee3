"""Once the crawl has run dry: looking at what its pages left in doubt, and taking what belongs."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import AsyncIterator, Awaitable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from scrapy.http import Response
from scrapy.settings import BaseSettings
from scrapy.utils.defer import deferred_from_coro, maybe_deferred_to_future
from twisted.internet.defer import DeferredList

from .._judgement.doubts import Facts
from .._judgement.profile import Profile, mark_of_picture, profile_of
from .._judgement.reading import Arrival, Reading
from .._site import looks, signals
from .._storage import notes
from .._storage.download import Download
from .._storage.entry import FAILED, LISTED, READ, SKIPPED, STORED, Entry, Fetch
from . import reasons
from .frontier import Frontier, Step
from .keeping import Keeper
from .replies import Ask, Cause, Failure, Reply, read_aside
from .sightings import Candidate, Sighting, Sightings

Result = TypeVar("Result")
Open = tuple[Sighting, Candidate]

_ALONE = {"on_this_page_alone": 1.0}
_AT_ONCE = 8
_IN_VAIN = 4  # looks into a cluster, after which it is left unless one of them has paid
_TURNS_PAGES = ("onward", "backward", "numeral", "next_number", "repeats_items")


@dataclass
class Taken:
    """A doubt that belongs, with what has been fetched of it."""

    entry: Entry
    url: str = ""
    reply: Reply | None = None
    reading: Reading | None = None


class Looking:
    def __init__(self, settings: BaseSettings, frontier: Frontier, ask: Ask) -> None:
        self._frontier, self._ask = frontier, ask
        self._ledger, self._run = frontier.ledger, frontier.run
        self._keeper = Keeper(frontier)
        is_thorough = settings.getbool("GALLERY_THOROUGH")
        self._enough = signals.IN_DOUBT if is_thorough else signals.LIKELY
        self._looks_again = is_thorough or settings.getbool("GALLERY_REVISIT")
        self._closed: set[str] = set()
        self._in_doubt: dict[str, Entry] = {}
        self._passed: list[Profile] = []  # pages outside the gallery, which show its frame too

    def _open(self, sightings: Sightings, *, pictures: bool) -> list[Open]:
        return [
            (sighting, candidate)
            for sighting in sightings
            for candidate in sighting.candidates
            if bool(candidate.entry.copies) == pictures and candidate.entry.key not in self._closed
        ]

    def _close(self, entry: Entry) -> bool:
        """False if some worker has weighed it before."""
        self._closed.add(entry.key)
        return self._run.count(f"weighed {entry.key}", 1) == 1

    def _take(self, sighting: Sighting, taken: Taken) -> Taken:
        self._run.count(f"taken from {taken.entry.root} {sighting.profile.url}", 1)
        return taken

    async def at_links(self, sightings: Sightings) -> AsyncIterator[Taken]:
        """Ends with the first cluster that pays, as its pages change what is new on the others."""
        best: dict[str, tuple[float, Sighting, Candidate]] = {}
        for sighting, candidate in self._open(sightings, pictures=False):
            entry = candidate.entry
            facts = candidate.facts | sightings.frame.of_link(entry.url)
            chance = signals.chance(signals.LINK, facts, entry.url)
            chance = 1 if {"asked_for", "proposed"} & facts.keys() else chance
            if chance >= signals.WORTH_A_LOOK and chance > best.get(entry.key, (0,))[0]:
                best[entry.key] = chance, sighting, replace(candidate, facts=facts)
        clusters: defaultdict[tuple[Sighting, str], list[Candidate]] = defaultdict(list)
        for _, sighting, candidate in sorted(best.values(), key=lambda row: -row[0]):
            clusters[sighting, candidate.cluster].append(candidate)
        for (sighting, _), members in clusters.items():
            has_paid = False
            async for taken in self._at_cluster(sightings, sighting, members):
                has_paid = True
                yield self._take(sighting, taken)
            if has_paid:
                return

    async def _at_cluster(
        self, sightings: Sightings, sighting: Sighting, members: list[Candidate]
    ) -> AsyncIterator[Taken]:
        fresh = []
        for candidate in members:
            entry, kind = candidate.entry, self._ledger.note(notes.taken(candidate.entry))
            is_alias = sightings.frame.has_page(entry.url) and not kind
            if is_alias or self._run.has_claimed(entry.key):
                self._close(entry)
            elif kind or "asked_for" in candidate.facts:
                if self._close(entry):
                    yield Taken(_as(kind, entry))
            else:
                fresh.append(candidate)
        # Pages that follow one another are taken one at a time, so that they keep their order.
        turning = sorted((c for c in fresh if _turns_pages(c.facts)), key=_in_reading_order)
        queue = turning + [candidate for candidate in fresh if candidate not in turning]
        verdicts: Counter[bool] = Counter()
        while queue:
            count = 1 if queue[0] in turning else _AT_ONCE if verdicts[True] else 2
            batch, queue = [c for c in queue[:count] if self._close(c.entry)], queue[count:]
            if verdicts[False] >= _IN_VAIN and not verdicts[True]:
                batch = [candidate for candidate in batch if "proposed" in candidate.facts]
            found = await _together([self._at_page(sightings, sighting, c) for c in batch])
            verdicts.update(taken is not None for taken in found)
            belonging = sorted(filter(None, found), key=lambda taken: taken.entry.position)
            for taken in belonging:
                yield taken
            if any(taken.entry.is_index for taken in belonging):
                return

    async def _at_page(
        self, sightings: Sightings, origin: Sighting, candidate: Candidate
    ) -> Taken | None:
        entry, facts = candidate.entry, candidate.facts
        if not self._frontier.may_look(entry):
            return Taken(entry) if "proposed" in facts else None
        if not self._looks_again and (known := self._ledger.note(notes.passed(entry))):
            self._pass(candidate, Profile(**json.loads(known)))
            return None
        reply = await self._ask(Fetch(entry, url=entry.url, page=entry.page))
        if not isinstance(reply, Response):
            if "proposed" in facts:
                return Taken(entry, entry.url, reply)
            if isinstance(reply, Download):
                reply.discard()
            elif reply.cause in (Cause.PASSING, Cause.REFUSED):
                self._note_unseen(candidate)
            else:
                self._pass(candidate, Profile(""))
            return None
        is_neighbour = _turns_pages(facts) and not facts.get("page_links")
        may_repeat = _turns_pages(facts) or facts.get("says_all")
        frame = frozenset(() if may_repeat else origin.profile.frame)
        arrival = Arrival(False, entry.thumbnail, bool(entry.thumbnail) or is_neighbour, frame)
        reading = await read_aside(reply, arrival)
        if "proposed" in facts and (reading.obstacle or reading.forward or not reading.doubts):
            return Taken(entry, entry.url, reply, reading)
        if reading.obstacle:
            self._note_unseen(candidate)
        if reading.obstacle or not reading.doubts or sightings.frame.has_page(reply.url):
            return None
        behind = profile_of(reading.doubts.page, reading)
        new = [
            target
            for target in reading.targets
            if not self._run.has_claimed(f"{entry.root} {target.url}")
            and not sightings.frame.has_picture(target.thumbnail or target.url)
        ]
        new = new or [
            doubt.target
            for doubt in reading.doubts.pictures(lambda url: not sightings.frame.has_picture(url))
            if signals.chance(signals.PICTURE, doubt.facts | _ALONE, doubt.target.url)
            >= 2 * signals.WORTH_A_LOOK
        ]
        facts = facts | looks.of_page(origin.profile, behind, new) | {"is_item": reading.is_item}
        is_preview = facts["has_our_items"] == 1 and not {"page_is_paged", "same_list"} & {*facts}
        if is_preview and reading.next_page:
            facts["has_news"] = facts["is_whole_list"] = 1
        chance = signals.chance(signals.PAGE, facts, entry.url) if new or facts["has_news"] else 0
        if chance < self._enough:
            if chance >= signals.IN_DOUBT and facts["has_news"]:
                self._in_doubt[entry.key] = entry.with_outcome(reason=reasons.PAGE_IN_DOUBT)
            self._pass(candidate, behind)
            return None
        kind = "album"
        if _turns_pages(facts) and "proposed" not in facts:
            kind = "strip" if reading.is_item else "page"
        elif "proposed" in facts and not reading.is_item:
            kind = "proposed"
        self._ledger.set_note(notes.taken(entry), kind)
        return Taken(_as(kind, entry), entry.url, reply, reading)

    def _pass(self, candidate: Candidate, behind: Profile) -> None:
        """A rerun asks again only where the gallery may well grow."""
        entry, facts = candidate.entry, candidate.facts
        if behind.url:
            self._passed.append(behind)
        may_grow = _turns_pages(facts) or "proposed" in facts or entry.key in self._in_doubt
        if not (may_grow or signals.chance(signals.LINK, facts, entry.url) >= signals.IN_DOUBT):
            self._ledger.set_note(notes.passed(entry), json.dumps(vars(behind)))

    def _note_unseen(self, candidate: Candidate) -> None:
        entry = candidate.entry
        if signals.chance(signals.LINK, candidate.facts, entry.url) >= signals.LIKELY:
            self._in_doubt[entry.key] = entry.with_outcome(reason=reasons.UNSEEN_IN_DOUBT)

    async def at_pictures(self, sightings: Sightings, root: str) -> AsyncIterator[Taken]:
        if not (doubts := self._open(sightings, pictures=True)):
            return
        while self._passed:
            sightings.frame.add(self._passed.pop())
        entries = {e.url: e for e in self._ledger.entries() if e.root == root and not e.is_index}
        doubted = {candidate.entry.key for _, candidate in doubts}
        had = [e for e in entries.values() if e.outcome.status in (STORED, LISTED)]
        sure = [e for e in had if not (e.is_doubtful and e.key in doubted)]
        gallery = looks.Gallery((e.outcome.picture_url, e.outcome.area) for e in sure)
        copies = {
            mark_of_picture(url) for e in had for url in (*e.urls, e.outcome.picture_url) if url
        }
        queue: list[Open] = []
        for sighting, candidate in sorted(
            doubts, key=lambda doubt: "proposed" not in doubt[1].facts
        ):
            entry, behind = candidate.entry, entries.get(candidate.link)
            marks = {mark_of_picture(url) for url in entry.urls if url}
            if (
                entry.key in self._closed
                or not self._close(entry)
                or self._run.has_claimed(entry.key)
            ):
                continue
            if (old := entries.get(entry.url)) and old.outcome.status == STORED:
                yield self._take(sighting, Taken(entry))
            elif "proposed" in candidate.facts or copies.isdisjoint(marks):
                facts = candidate.facts | sightings.frame.of_picture(entry.thumbnail or entry.url)
                facts |= gallery.of_url(entry.url)
                facts["link_is_dead"] = behind is not None and behind.outcome.status in (
                    FAILED,
                    SKIPPED,
                )
                facts["link_is_album"] = behind is not None and behind.outcome.status == READ
                facts["link_is_item"] = behind is not None and behind.outcome.status in (
                    STORED,
                    LISTED,
                )
                if (
                    "proposed" in facts
                    or signals.chance(signals.PICTURE, facts, entry.url) >= signals.WORTH_A_LOOK
                ):
                    copies |= marks
                    queue.append((sighting, replace(candidate, facts=facts)))
        for at in range(0, len(queue), _AT_ONCE):
            batch = queue[at : at + _AT_ONCE]
            found = await _together([self._at_file(c, gallery, had) for _, c in batch])
            for (sighting, _), taken in zip(batch, found, strict=True):
                if taken:
                    yield self._take(sighting, taken)

    async def _at_file(
        self, candidate: Candidate, gallery: looks.Gallery, had: list[Entry]
    ) -> Taken | None:
        entry, facts = candidate.entry, candidate.facts
        url = next((c.url for c in entry.copies if c.trust != "guess"), entry.url)
        fetch = Fetch(entry, url=url, page=entry.page, is_copy=True)
        reply = await self._ask(fetch)
        if not isinstance(reply, Download) and entry.thumbnail not in ("", url):
            reply = await self._ask(replace(fetch, url=(url := entry.thumbnail)))
        if not isinstance(reply, Download):
            is_missed = signals.chance(signals.PICTURE, facts, entry.url) >= signals.LIKELY
            if isinstance(reply, Failure) and is_missed and "proposed" in facts:
                return Taken(replace(entry, is_doubtful=False), url, reply)
            return None
        chance = signals.chance(
            signals.FILE, facts | gallery.of_file(reply.width, reply.height), url
        )
        if chance >= signals.IN_DOUBT and "proposed" not in facts:
            near = (e for e in had if {e.url, e.gallery, e.page} & {entry.page, candidate.link})
            chance *= not await self._keeper.has_copy_of(reply, near)
        if chance >= self._enough:
            return Taken(replace(entry, is_doubtful=False), url, reply)
        reply.discard()
        if chance >= signals.IN_DOUBT:
            self._in_doubt[entry.key] = entry.with_outcome(reason=reasons.PICTURE_IN_DOUBT)
        return None

    def account(self, sightings: Sightings) -> list[Step]:
        """What is still in doubt, and the pages of which nothing came after all."""
        left, self._in_doubt = list(self._in_doubt.values()), {}
        ended = [e.with_outcome(status=SKIPPED) for e in left if not self._run.has_claimed(e.key)]
        for sighting in sightings:
            page, sighting.unless_taken = sighting.unless_taken, None
            if (
                page
                and not self._run.count(f"taken from {page.root} {sighting.profile.url}", 1) > 1
            ):
                ended += [page] if self._run.has_claimed(page.key) else []
        return [*self._frontier.report(ended)]


def _as(kind: str, entry: Entry) -> Entry:
    if kind in ("page", "strip"):
        paging = replace(entry.paging, is_sequence=kind == "strip")
        return replace(entry, is_index=True, is_doubtful=False, paging=paging, title="")
    return replace(entry, is_doubtful=kind == "proposed")


def _turns_pages(facts: Facts) -> bool:
    return any(map(facts.get, _TURNS_PAGES))


def _in_reading_order(candidate: Candidate) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,9}", candidate.entry.url)]


async def _together(work: Sequence[Awaitable[Result]]) -> list[Result]:
    started = DeferredList(list(map(deferred_from_coro, work)), consumeErrors=True)
    outcomes: Iterable[tuple[bool, Result]] = await maybe_deferred_to_future(started)
    return [outcome if is_fine else outcome.raiseException() for is_fine, outcome in outcomes]  # type: ignore[attr-defined]
