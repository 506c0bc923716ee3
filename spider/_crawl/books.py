"""The crawl's bookkeeping: every entry is in the ledger before it is requested, and ends once."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from scrapy.settings import BaseSettings
from scrapy.utils.asyncio import run_in_thread

from .._storage.entry import FAILED, LISTED, PENDING, READ, SKIPPED, STORED, Entry
from .._storage.formats import Format
from .._storage.ledger import Ledger
from .._storage.names import place_of
from .._storage.store import Store
from . import reasons
from .run import Run
from .summary import Summary

_MOST_ATTEMPTS = 3
_SLOW_TO_WRITE = 512 * 1024
_UNLISTED = "unlisted"


@dataclass
class Fetch:
    """A request on an entry's behalf: for its own URL, or for what its page led to."""

    entry: Entry
    attempt: int = 0
    url: str = ""
    page: str = ""
    picture: bool = False  # nothing but a picture will do
    fallbacks: list[str] = field(default_factory=list)


# What the spider should do next: request an entry, or report one that has ended.
Step = Fetch | Entry


class Books:
    """Without a store, targets are listed rather than fetched."""

    def __init__(
        self,
        settings: BaseSettings,
        store: Store | None,
        ledger: Ledger,
        run: Run,
        summary: Summary,
    ) -> None:
        self.store, self.ledger, self.run, self._summary = store, ledger, run, summary
        self._most_pictures = settings.getint("GALLERY_MAX_PICTURES")
        self._most_pages = settings.getint("GALLERY_MAX_PAGES")
        self._depth_limit = settings.getint("DEPTH_LIMIT")

    async def admit(self, found: Sequence[Entry], owner: str) -> tuple[int, list[Step]]:
        """Enter a page's links. Returns how many are new to this run, and the steps for them."""
        claimed = self.run.claim([entry.key for entry in found], owner)
        entries = [entry for entry, ours in zip(found, claimed, strict=True) if ours]
        known = self.ledger.get([entry.key for entry in entries])
        entries = [_updated(old, new) for old, new in zip(known, entries, strict=True)]
        if unplaced := [entry for entry in entries if not entry.is_index and not entry.position]:
            first = self.ledger.take_positions(unplaced[0].folder, len(unplaced))
            for position, entry in enumerate(unplaced, first):
                entry.position = position
        if stored := [entry for entry in entries if entry.status == STORED]:
            await run_in_thread(self._reopen_missing, stored)
        self.ledger.put(entries)
        return len(entries), [step for entry in entries for step in self._steps(entry)]

    def as_target(self, start: Entry, title: str) -> tuple[Entry, list[Step]]:
        """A start URL proved to be one picture's. Its entry stays open, now as a target."""
        position = self.ledger.take_positions(start.folder, 1)
        entry = replace(start, is_index=False, title=title, position=position)
        self.ledger.put([entry])
        return entry, list(self._steps(entry))

    def _reopen_missing(self, entries: list[Entry]) -> None:
        for entry in entries:
            if self.store and self.store.size_of(entry.path) != entry.size:
                entry.status = PENDING

    def _steps(self, entry: Entry, attempt: int = 0) -> Iterator[Step]:
        """An entry that has to wait for room under the picture limit yields nothing yet."""
        if not self._finds_room(entry):
            return
        if entry.status == STORED:
            self._summary.count("kept")
            yield from self._settle(entry)
        elif not self.store and not entry.is_index:
            yield from self.end(entry, LISTED)
        elif self._depth_limit and entry.depth > self._depth_limit:
            yield from self.end(entry, SKIPPED, reasons.PAST_DEPTH_LIMIT)
        elif entry.is_index and not self.may_read_page():
            yield from self.end(entry, SKIPPED, reasons.PAGE_LIMIT)
        else:
            self._summary.count("requested", not entry.is_index)
            yield Fetch(entry, attempt, entry.url, entry.page)

    def _finds_room(self, entry: Entry) -> bool:
        """Each target under way takes room, and gives it back if it is no picture after all."""
        if not self._most_pictures:
            return True
        if entry.is_index:
            return self.run.count("room") < self._most_pictures
        if self.run.count("room", 1) <= self._most_pictures:
            return True
        self.run.count("room", -1)
        return False

    def take_room(self, change: int) -> None:
        if self._most_pictures:
            self.run.count("room", change)

    def may_read_page(self) -> bool:
        return not self._most_pages or self.run.count("pages", 1) <= self._most_pages

    def end(self, entry: Entry, status: str, reason: str = "") -> list[Entry]:
        """The entry as it ended, for the feed; nothing if it is no target or had ended before."""
        if status in (FAILED, SKIPPED) and not entry.is_index:
            self.take_room(-1)
        entry = replace(entry, status=status, reason=reason)
        self.ledger.put([entry])
        return self._settle(entry)

    def _settle(self, entry: Entry) -> list[Entry]:
        if not self.run.settle(entry.key):
            return []
        self._summary.add(entry)
        if self._most_pictures and entry.status in (STORED, LISTED):
            self.run.count("pictures", 1)
        return [] if entry.is_index or entry.status == READ else [entry]

    async def keep(self, entry: Entry, url: str, content: bytes, format: Format) -> list[Entry]:
        """Store a picture. One that several pages or redirects lead to gets a single file."""
        assert self.store
        slow = self.store.is_remote or len(content) > _SLOW_TO_WRITE
        checksum = await run_in_thread(_checksum, content) if slow else _checksum(content)
        stem = entry.path.rpartition(".")[0] or place_of(entry)
        path = f"{stem}.{format.suffix}"
        if url != entry.url:
            path = self.ledger.path_for(f"{entry.root} {url} {checksum}", path)
        if slow:
            await run_in_thread(self.store.write, path, content, format.media_type)
        else:
            self.store.write(path, content, format.media_type)
        self._summary.count("bytes", len(content))
        entry = replace(entry, picture_url=url, path=path, size=len(content), checksum=checksum)
        return self.end(entry, STORED)

    async def wrap_up(self, roots: Sequence[str]) -> list[Step]:
        """With nothing under way anywhere: the steps that are left, or else finish the run."""
        if unsettled := self.run.unsettled():
            return self._recover(unsettled)
        if not (self._most_pages or self._most_pictures) and self.run.count("swept", 1) == 1:
            return await self._admit_unlisted(set(roots))
        self.run.finish()
        return []

    def _recover(self, unsettled: dict[str, str]) -> list[Step]:
        """Take up what waited for room, and what a dead worker or a dropped request left open."""
        self.run.count("room", self.run.count("pictures") - self.run.count("room"))
        is_full = 0 < self._most_pictures <= self.run.count("pictures")
        keys = [key for key, owner in unsettled.items() if owner not in unsettled]
        known = dict(zip(keys, self.ledger.get(keys), strict=True))
        steps: list[Step] = []
        for key in keys:
            if known[key] is None:
                self.run.settle(key)
        for entry in sorted(filter(None, known.values()), key=_in_gallery_order):
            if is_full and entry.status == STORED:
                self.run.settle(entry.key)
            elif is_full:
                steps += self.end(entry, SKIPPED, reasons.PICTURE_LIMIT)
            elif self._most_pictures and self.run.count("room") >= self._most_pictures:
                break
            elif (attempt := self.run.count(f"attempts {entry.key}", 1)) > _MOST_ATTEMPTS:
                steps += self.end(entry, FAILED, reasons.LOST)
            else:
                steps += self._steps(entry, attempt)
        return steps

    async def _admit_unlisted(self, roots: set[str]) -> list[Step]:
        """Targets of earlier runs that no page led to this time still belong in the feed."""
        earlier = (
            entry
            for entry in self.ledger.entries()
            if entry.root in roots and not entry.is_index and entry.status in (PENDING, STORED)
        )
        unlisted = [entry for entry in earlier if self.run.claim([entry.key], _UNLISTED)[0]]
        return (await self.admit(unlisted, _UNLISTED))[1]


def _updated(old: Entry | None, new: Entry) -> Entry:
    """An entry keeps its place and its names from one run to the next."""
    if old is None or old.is_index or (new.is_index and new.url != new.root):
        return new
    kept = replace(old, page=new.page, site=new.site, thumbnail=new.thumbnail, depth=new.depth)
    return kept if old.status == STORED else replace(kept, status=PENDING, reason="")


def _in_gallery_order(entry: Entry) -> tuple[str, bool, int]:
    return entry.folder, entry.is_index, entry.position


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
