"""Noting what each page leaves in doubt, for when the crawl has run dry."""

import re
from collections import Counter
from dataclasses import replace

from scrapy.http import Response

from .._judgement.profile import profile_of
from .._judgement.reading import Reading
from .._network.referer import policy_for
from .._site import signals
from .._storage.entry import Entry
from .frontier import Frontier
from .plan import Enter, entry_for
from .sightings import Candidate, Sighting, Sightings

_SHORT = 3  # links, of a list that only points to where each series begins
_SAMPLE = 8  # pages of an album's items that are enough to show their frame


class Survey:
    def __init__(self, frontier: Frontier, follow: re.Pattern[str] | None) -> None:
        self._frontier, self._follow = frontier, follow
        self._sightings: dict[str, Sightings] = {}
        self._noted: set[str] = set()
        self._items: Counter[str] = Counter()

    def of(self, root: str) -> Sightings:
        if root not in self._sightings:
            self._sightings[root] = Sightings(self._frontier.ledger, root)
        return self._sightings[root]

    def sight(
        self, entry: Entry, parent: Entry, response: Response, reading: Reading
    ) -> Sighting | None:
        """`parent` is what the page's targets have in common. None if the page adds nothing."""
        if not (doubts := reading.doubts):
            return None
        is_item = reading.is_item and not entry.is_index
        self._items[entry.folder] += is_item
        is_sample = not is_item or self._items[entry.folder] <= _SAMPLE

        def is_open(url: str) -> bool:
            return not is_item or f"{entry.root} {url}" not in self._noted

        arrival = {
            "from_start": entry.is_index and not entry.album_depth,
            "depth": min(parent.album_depth, 3),
            "by_thumbnail": bool(entry.thumbnail),
            "from_short_list": not entry.is_index
            and len(self.of(entry.root).profile_of(entry.page).targets) <= _SHORT,
            "on_later_page": entry.is_index and not (entry.is_start or entry.paging.is_sequence),
            "in_sequence": entry.paging.is_sequence,
        }
        candidates = []
        links = doubts.links(is_open, self._follow, self._frontier.types.documents)
        for doubt in (*links, *doubts.pictures(is_open)):
            target = doubt.target
            facts = {
                name: round(value, 2) for name, value in (doubt.facts | arrival).items() if value
            }
            if signals.may_be_worth_a_look(replace(doubt, facts=facts)):
                child = replace(entry_for(target, parent, entry), is_doubtful=True)
                child.referrer_policy = policy_for(response, reading, child.urls)
                candidates.append(Candidate(child, facts, doubt.cluster, doubt.link))
            elif is_sample:
                self._noted.add(f"{entry.root} {target.url}")
        return (
            Sighting(profile_of(doubts.page, reading), candidates)
            if candidates or is_sample
            else None
        )

    def hold_back(self, root: str, entered: Enter, sighting: Sighting) -> int:
        """The targets that are in doubt keep their places, and wait. Returns how many are new."""
        frame, run = self.of(root).frame, self._frontier.run
        held = {c.entry.url: c.entry for c in sighting.candidates if "proposed" in c.facts}
        new = {
            url: entry
            for url, entry in held.items()
            if not (run.has_claimed(entry.key) or frame.has_picture(url) or frame.has_page(url))
        }
        if new:
            placed = (e for e in entered.targets if e.url in new or e.url not in held)
            self._frontier.number([new.get(entry.url, entry) for entry in placed])
        entered.targets = [entry for entry in entered.targets if entry.url not in held]
        entered.deferred = [entry for entry in entered.deferred if entry.url not in held]
        return len(new)
