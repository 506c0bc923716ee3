"""GALLERY_QUICK: once a list's first pages have shown where originals lie, skipping the others."""

import json
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...clustering._rewrite import Rewrite, rewrite_of
from .._actions.urls import commands
from .._originals.order import LINKED
from .._page.mentions import Variant
from .._page.shapes import Shape
from .._page.urls import absolute
from .._storage import notes
from .._storage.entry import READ, STORED, Entry, Fetch
from .best_sources import check_at
from .frontier import Frontier, Step
from .reasons import PAGES_SKIPPED

PREDICTED = "predicted@href"
_TO_ALIGN, _TO_CONFIRM, _MOST_PAIRS = 2, 3, 12
_SCOUTS = _TO_ALIGN + _TO_CONFIRM
_FREE_MISSES = 5  # beyond one for every other prediction

Pair = tuple[str, str, str]  # an item's thumbnail, its page and its original


@dataclass
class _Rule:
    pairs: list[Pair] = field(default_factory=list)
    template: str = ""  # of the pages' pictures, so that what those have shown holds
    confirmed: int = 0
    is_broken: bool = False

    @property
    def is_ready(self) -> bool:
        return self.confirmed >= _TO_CONFIRM and not self.is_broken

    def original_of(self, entry: Entry) -> str | None:
        rewrite = _rewrite(tuple(self.pairs))
        made = rewrite((entry.thumbnail, entry.url)) if rewrite else None
        return absolute(made) if made else None

    def learn(self, entry: Entry, may_differ: bool) -> None:
        """Learn from an item whose original is known.

        An item whose prediction was not there may differ, as a PNG among JPEGs does.
        """
        pair = entry.thumbnail, entry.url, entry.outcome.picture_url
        self.template = self.template or entry.template
        if self.original_of(entry) == pair[2]:
            self.confirmed += not self.is_ready
        elif may_differ:
            if len(self.pairs) < _MOST_PAIRS and _rewrite((*self.pairs, pair)):
                self.pairs.append(pair)
        elif self.is_ready or len(self.pairs) >= _MOST_PAIRS:
            self.is_broken = True
        else:
            self.pairs.append(pair)
            self.confirmed = 0
            self.is_broken |= len(self.pairs) >= _TO_ALIGN and not _rewrite(tuple(self.pairs))


@lru_cache(maxsize=64)
def _rewrite(pairs: tuple[Pair, ...]) -> Rewrite | None:
    return rewrite_of([(pair[:2], pair[2]) for pair in pairs]) if pairs[_TO_ALIGN - 1 :] else None


class Quick:
    """What waits here is open in the run, so it is taken up even if no answer releases it."""

    def __init__(self, frontier: Frontier) -> None:
        self._ledger, self._run, self._summary = frontier.ledger, frontier.run, frontier.summary
        self._rules: dict[str, _Rule] = {}
        self._waiting: defaultdict[str, dict[str, Fetch]] = defaultdict(dict)

    def _rule(self, name: str) -> _Rule:
        if name not in self._rules or self._run.is_shared:
            fields = json.loads(self._ledger.note(name) or "{}")
            self._rules[name] = _Rule(**fields | {"pairs": [*map(tuple, fields.get("pairs", ()))]})
        return self._rules[name]

    def instead_of(self, fetch: Fetch) -> list[Fetch]:
        """Return what to request for an item: its page, its predicted original, or nothing yet."""
        entry = fetch.entry
        is_item = (
            fetch.url == entry.url and entry.thumbnail and not (entry.variants or entry.is_index)
        )
        if not is_item or entry.outcome.path:
            return [fetch]
        if self._run.count(f"decided {entry.key}"):
            return [fetch]
        name = notes.rewrite(entry, Shape(entry.url).kind)
        if (rule := self._rule(name)).is_broken:
            return [fetch]
        if rule.is_ready:
            return [self._predict(fetch, name, rule) or self._read(fetch, name)]
        if fetch.attempt or self._run.count(f"scouts of {name}", 1) <= _SCOUTS:
            return [self._read(fetch, name)]
        self._waiting[name][entry.key] = fetch
        return []

    def watch(self, item: Entry) -> None:
        """Learn from an item whose page a walk has read, once it is stored."""
        if item.thumbnail and not item.is_link:
            self._read(Fetch(item), notes.rewrite(item, Shape(item.url).kind))

    def _read(self, fetch: Fetch, name: str) -> Fetch:
        self._ledger.set_note(notes.witness(fetch.entry), name)
        self._run.count(f"reading for {name}", 1)
        self._run.count(f"decided {fetch.entry.key}", 1)
        return fetch

    def _predict(self, fetch: Fetch, name: str, rule: _Rule) -> Fetch | None:
        entry, number = fetch.entry, self._run.count(f"items of {name}", 1)
        is_in_vain = self._run.count(f"misses of {name}") > _FREE_MISSES + number / 2
        url = None if is_in_vain or check_at(number + _SCOUTS) else rule.original_of(entry)
        if not url or commands(url, entry.page):
            return None
        self._summary.remark(PAGES_SKIPPED)
        self._run.count(f"predicted {entry.key}", 1)
        self._run.count(f"decided {entry.key}", 1)
        self._ledger.set_note(notes.predicted(entry), name)
        entry = replace(entry, variants=(Variant(PREDICTED, url, LINKED),), template=rule.template)
        return replace(fetch, entry=entry, url=url, is_copy=True)

    def missed(self, fetch: Fetch, *, is_misleading: bool) -> Fetch:
        """Return the request for the page of an item whose prediction has failed.

        If that shows that another picture lay there, the rule is broken.
        """
        entry = replace(fetch.entry, variants=())
        name = self._ledger.note(notes.predicted(entry))
        self._run.count(f"misses of {name}", 1)
        self._ledger.set_note(notes.predicted(entry), "")
        self._run.count(f"may differ {entry.key}", not is_misleading)
        return self._read(Fetch(entry, fetch.attempt + 1, entry.url, entry.page), name)

    def learn(self, entry: Entry) -> list[Step]:
        """Learn from an item that has ended or proved an album, and free those that waited."""
        if not (name := self._ledger.note(note := notes.witness(entry))):
            return []
        self._ledger.set_note(note, "")
        rule, is_last = self._rule(name), self._run.count(f"reading for {name}", -1) <= 0
        if entry.outcome.status == READ:
            rule.is_broken = True
        elif entry.outcome.status == STORED and not (entry.outcome.reason or rule.is_broken):
            rule.learn(entry, may_differ=self._run.count(f"may differ {entry.key}") > 0)
        self._save(name, rule)
        if not (rule.is_ready or rule.is_broken or is_last):
            return []
        self._run.count(f"scouts of {name}", -self._run.count(f"scouts of {name}"))
        waiting = self._waiting.pop(name, {}).items()  # some may have been taken up as lost
        return [fetch for key, fetch in waiting if not self._run.count(f"decided {key}")]

    def _save(self, name: str, rule: _Rule) -> None:
        self._rules[name] = rule
        self._ledger.set_note(name, json.dumps(vars(rule)))

    def skipped_in_error(self, roots: list[str]) -> list[Entry]:
        """Return the items whose pages were skipped by a rule that has broken since."""
        skipped = list(self._ledger.notes(notes.PREDICTED))
        broken = {
            name for name in {name for _, name in skipped} if name and self._rule(name).is_broken
        }
        keys = [note.removeprefix(notes.PREDICTED) for note, name in skipped if name in broken]
        entries = [e for e in self._ledger.get(keys) if e and e.root in roots]
        return [entry for entry in entries if entry.outcome.status == STORED]
