"""What is left to do: every entry is in the ledger before it is requested, and ends once."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from scrapy.settings import BaseSettings
from scrapy.utils.asyncio import run_in_thread

from .._decide.candidates import Failed
from .._decide.rules import TOO_OLD
from .._files.file_types import FileTypes
from .._page.urls import split, suffix_of
from .._report.correcting import Corrected
from .._storage.entry import FAILED, LISTED, PENDING, READ, SKIPPED, STORED, Entry, Fetch
from .._storage.ledger import Ledger
from .._storage.names import place_of
from .._storage.naming import Namer
from .._storage.saving import Saver
from .._storage.store import Store
from .._storage.thumbnails import Thumbnails
from . import reasons
from .defaults import min_size
from .known import file_under_first_urls, merged
from .known_lists import KnownLists
from .limits import Limits
from .replies import Cause, Failure
from .run import Run
from .same_content import SameContent
from .summary import Summary

_MOST_ATTEMPTS = 3
_UNLISTED = "unlisted"

# What the spider should do next: request an entry, or report one that has ended.
Step = Fetch | Entry


class Frontier:
    """Without a store, targets are only listed; with `resolves`, their pictures are."""

    def __init__(
        self,
        settings: BaseSettings,
        store: Store | None,
        ledger: Ledger,
        run: Run,
        summary: Summary,
        corrected: Corrected,
        resolves: bool = True,
    ) -> None:
        self.store, self.ledger, self.run, self.summary = store, ledger, run, summary
        self.corrected, self.resolves = corrected, resolves
        self.namer = Namer(store, ledger, settings["GALLERY_NAME"]) if store else None
        self.saver = Saver(store, ledger, self.namer) if store and self.namer else None
        self.thumbnails = Thumbnails(store) if store else None
        self.limits = Limits.from_settings(settings)
        self._most_pictures, self._most_pages = self.limits.most_pictures, self.limits.most_pages
        self.updates = settings.getbool("GALLERY_UPDATE")
        self.revisits = settings.getbool("GALLERY_REVISIT")
        self.same_content = SameContent(ledger, run)
        self.notes_new_files = settings["GALLERY_EXEC"] is not None
        self._min_size = min_size(settings)
        self.types = FileTypes(settings)
        # What the user has just taken may stand on any page.
        may_stop_paging = self.updates and not corrected.has_new_takes
        self.known_lists = KnownLists(ledger, self.limits) if may_stop_paging else None

    async def admit(self, found: Sequence[Entry], owner: str) -> list[Step]:
        """Enter some links or pictures in the ledger, and return the steps for the new ones."""
        found = file_under_first_urls(self.ledger, [*map(self._open_if_wanted, found)])
        claimed = self.run.claim([entry.key for entry in found], owner)
        entries = [entry for entry, ours in zip(found, claimed, strict=True) if ours]
        known = self.ledger.get([entry.key for entry in entries])
        entries = [merged(old, new, self.revisits) for old, new in zip(known, entries, strict=True)]
        if unplaced := [entry for entry in entries if not entry.is_index and not entry.position]:
            first = self.ledger.take_positions(unplaced[0].folder, len(unplaced))
            for position, entry in enumerate(unplaced, first):
                entry.position = position
        deleted: set[str] = set()
        pairs = list(zip(known, entries, strict=True))
        if stored := [new for old, new in pairs if _is_whole_file(old) and new.outcome.path]:
            deleted = await run_in_thread(self._look_for_files, stored)
        self.ledger.put(new for old, new in pairs if old != new and new.key not in deleted)
        steps: list[Step] = []
        for entry in entries:
            if entry.key in deleted:
                steps += self._settle(entry.ended(SKIPPED, reasons.DELETED))
            else:
                steps += self._steps(entry)
        return steps

    def enter(self, page: Entry, owner: str) -> Entry | None:
        """Enter a page that has been read already. Return None if another walk has it."""
        if not self.run.claim([page.key], owner)[0]:
            return None
        entry = merged(self.ledger.get([page.key])[0], page, self.revisits).ended(PENDING)
        self.ledger.put([entry])
        return entry

    def _open_if_wanted(self, entry: Entry) -> Entry:
        is_skipped = entry.outcome.reason == reasons.NOT_A_PICTURE
        is_wanted = is_skipped and suffix_of(split(entry.url)[1]) in self.types.documents
        return entry.ended(PENDING) if is_wanted else entry

    def _look_for_files(self, entries: list[Entry]) -> set[str]:
        """Reopen the entries whose files are lost, but for those that are to stay deleted."""
        assert self.saver
        assert self.store
        deleted = set()
        for entry in entries:
            if not self.saver.is_lost(entry):
                if not entry.outcome.width:
                    width, height = self.saver.dimensions(entry)
                    entry.outcome = replace(entry.outcome, width=width, height=height)
            elif self.updates and self.store.size_of(entry.outcome.path) is None:
                deleted.add(entry.key)
            else:
                entry.outcome = replace(entry.outcome, status=PENDING)
        return deleted

    def as_target(self, start: Entry) -> list[Step]:
        """Turn the entry of a start URL that proved to be one picture's into a target."""
        position = start.position or self.ledger.take_positions(start.folder, 1)
        entry = replace(start, is_index=False, position=position)
        is_same = entry.outcome.picture_url in entry.urls and self.has_file(entry)
        if is_same and not (self.revisits or (self.saver and self.saver.is_cut_short(entry))):
            entry = entry.with_outcome(status=STORED)
        elif entry.outcome.path and self.updates and not self.has_file(entry):
            return [*self.leave_deleted(entry)]
        self.ledger.put([replace(entry, variants=(), is_link=True)])
        return list(self._steps(entry))

    def is_too_old(self, entry: Entry) -> bool:
        """Return True if an entry is dated too early. A file that is stored may still be mended."""
        return self.limits.is_too_old(entry.date) and not self.has_file(entry)

    def leave_old(self, entry: Entry) -> list[Entry]:
        """End an entry that is dated too early. An album that the store has stays one."""
        if entry.variants or self.ledger.take_positions(place_of(entry), 0) == 1:
            return self.end(entry, SKIPPED, TOO_OLD)
        self.take_room(-1)
        return self.end(entry, READ)

    def leave_deleted(self, entry: Entry, shortfall: str = "") -> list[Entry]:
        """End an entry whose file the user has taken out of the store."""
        self.ledger.put([entry.ended(STORED, shortfall)])
        return self._settle(entry.ended(SKIPPED, reasons.DELETED))

    def _steps(self, entry: Entry, attempt: int = 0) -> Iterator[Step]:
        """Yield the next step for an entry.

        An entry that has to wait for room under the picture limit yields nothing yet.
        """
        if not self._finds_room(entry):
            return
        if entry.outcome.status == STORED:
            yield from self._settle(entry, is_kept=True)
        elif entry.outcome.status == SKIPPED:
            yield from self.end(entry, SKIPPED, entry.outcome.reason)
        elif self.is_too_old(entry):
            yield from self.leave_old(entry)
        elif not (self.resolves or entry.is_index):
            yield from self.end(entry, LISTED)
        elif not (entry.outcome.path or self.revisits) and self.is_too_small(
            entry.outcome.width, entry.outcome.height
        ):
            yield from self.end(entry, SKIPPED, reasons.TOO_SMALL)
        elif self.limits.depth and entry.depth > self.limits.depth:
            yield from self.end(entry, SKIPPED, reasons.PAST_DEPTH_LIMIT)
        elif entry.is_index and not self.may_read_page():
            yield from self.end(entry, SKIPPED, reasons.PAGE_LIMIT)
        else:
            self.summary.count("requested", not (entry.is_index or attempt))
            yield Fetch(entry, attempt, "" if entry.variants else entry.url, entry.page)

    @property
    def needs_bytes(self) -> bool:
        return self.store is not None or any(self._min_size) or self.types.is_narrowed

    def is_too_small(self, width: int, height: int) -> bool:
        return bool(width) and (width < self._min_size[0] or height < self._min_size[1])

    def _finds_room(self, entry: Entry) -> bool:
        """Take room for an entry under the picture limit, and return whether there was any.

        Each target under way takes room, and gives it back if it is no picture after all.
        """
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
        """End an entry, and return it for the feed unless it is no target or had ended before."""
        if status in (FAILED, SKIPPED) and self.has_file(entry):
            # A better copy was looked for, and the one that is there stays.
            status, reason = STORED, f"{reasons.NOT_BETTERED}: {reason}" * (status == FAILED)
            if not reason and self.saver and self.saver.is_cut_short(entry):
                reason = reasons.CUT_SHORT
        if status in (FAILED, SKIPPED) and not entry.is_index:
            self.take_room(-1)
        entry = entry.ended(status, reason)
        if entry.url not in (
            variant.url for variant in entry.variants
        ):  # they are its page's to name
            entry.variants, entry.is_link = (), True
        self.ledger.put([entry])
        return self._settle(entry)

    def fail(self, entry: Entry, failure: Failed) -> list[Step]:
        """End an entry whose request gave nothing that is wanted."""
        is_other_file = isinstance(failure, Failure) and failure.cause is Cause.OTHER_FILE
        return [*self.end(entry, SKIPPED if is_other_file else FAILED, failure.reason)]

    def has_stored(self, entry: Entry) -> bool:
        """Return True if an earlier run has stored a file for an entry."""
        [known] = self.ledger.get([entry.key])
        return known is not None and self.has_file(known)

    def has_file(self, entry: Entry) -> bool:
        return bool(entry.outcome.path) and self.saver is not None and not self.saver.is_lost(entry)

    def has_stored_now(self, entry: Entry) -> bool:
        return self.has_file(entry) and self.run.count(f"reopened {entry.key}") > 0

    def _settle(self, entry: Entry, is_kept: bool = False) -> list[Entry]:
        if not self.run.settle(entry.key):
            return []
        is_repeat = (
            entry.outcome.status == STORED and self.run.count(f"path {entry.outcome.path}", 1) > 1
        )
        self.summary.add(entry, is_kept, is_repeat)
        if self.limits.since and entry.outcome.status in (STORED, LISTED):
            self.summary.count("undated", not (entry.date or is_kept or is_repeat))
        if self._most_pictures and entry.outcome.status in (STORED, LISTED):
            self.run.count("room" if is_repeat else "pictures", -1 if is_repeat else 1)
        return [] if entry.is_index or entry.outcome.status == READ else [entry]

    def reopen(self, stored: Sequence[Entry]) -> list[Step]:
        """Look for better copies of these, once in a run. Their files stay until there are."""
        steps: list[Step] = []
        for entry in stored:
            if self.has_file(entry) and self.run.count(f"reopened {entry.key}", 1) == 1:
                if self.run.reopen(entry.key):
                    self._uncount(entry)
                else:
                    self.run.claim([entry.key], _UNLISTED)
                self.ledger.put([pending := entry.ended(PENDING)])
                steps.append(Fetch(pending, 0, "" if entry.variants else entry.url, entry.page))
        return steps

    def _uncount(self, entry: Entry) -> None:
        is_repeat = self.run.count(f"path {entry.outcome.path}", -1) > 0
        self.summary.take_back(entry, is_repeat)
        if self._most_pictures:
            self.run.count("room" if is_repeat else "pictures", 1 if is_repeat else -1)

    def report(self, ended: Sequence[Entry]) -> list[Entry]:
        """Enter verdicts that only the end of the crawl could give."""
        self.ledger.put(ended)
        for entry in ended:
            self.summary.add(entry)
        return [entry for entry in ended if not (entry.is_index or entry.outcome.status == READ)]

    def number(self, found: Sequence[Entry]) -> list[Entry]:
        """Return a page's likely members with their positions, which a later run will keep."""
        entries = file_under_first_urls(self.ledger, found)
        known = self.ledger.get([entry.key for entry in entries])
        if new := [entry for old, entry in zip(known, entries, strict=True) if old is None]:
            first = self.ledger.take_positions(new[0].folder, len(new))
            for position, entry in enumerate(new, first):
                entry.position = position
            # Nothing is to be done for these, unless they are admitted.
            self.ledger.put(replace(entry, variants=()).ended(READ) for entry in new)
        for old, entry in zip(known, entries, strict=True):
            entry.position = old.position if old else entry.position
        return entries

    @property
    def has_pages_left(self) -> bool:
        return not self._most_pages or self.run.count("pages") < self._most_pages

    @property
    def has_room(self) -> bool:
        """Whether the picture limit leaves room beside what is stored and under way."""
        return not self._most_pictures or self.run.count("room") < self._most_pictures

    @property
    def is_full(self) -> bool:
        return 0 < self._most_pictures <= self.run.count("pictures")

    async def wrap_up(self, roots: Sequence[str]) -> list[Step]:
        """Return the steps for earlier runs' targets or, when none is left, end the run."""
        if not (self._most_pages or self._most_pictures) and self.run.count("swept", 1) == 1:
            return await self._admit_unlisted(set(roots))
        self.run.finish()
        return []

    def recover(self, unsettled: dict[str, str]) -> list[Step]:
        """Take up what waited, and what a dead worker or a dropped request left open."""
        self.run.count("room", self.run.count("pictures") - self.run.count("room"))
        is_full = self.is_full
        keys = [key for key, owner in unsettled.items() if owner not in unsettled]
        known = dict(zip(keys, self.ledger.get(keys), strict=True))
        steps: list[Step] = []
        for key in keys:
            if known[key] is None:
                self.run.settle(key)
        for entry in sorted(filter(None, known.values()), key=_in_gallery_order):
            if is_full and entry.outcome.status == STORED:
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
        """Admit the targets of earlier runs that no page led to, as they belong in the feed."""
        statuses = (PENDING, STORED, FAILED) if self.updates else (PENDING, STORED)
        earlier = [
            entry
            for entry in self.ledger.entries()
            if entry.root in roots and not entry.is_index and entry.outcome.status in statuses
            if entry.outcome.path or not entry.is_doubtful
            if self.run.is_shared or not self.run.has_claimed(entry.key)
        ]
        claimed = self.run.claim([entry.key for entry in earlier], _UNLISTED)
        unlisted = []
        for entry in (entry for entry, ours in zip(earlier, claimed, strict=True) if ours):
            if (
                entry.outcome.path
                and not self.updates
                and self.run.count(f"path {entry.outcome.path}")
            ):
                self.run.settle(entry.key)  # its link has changed, and the new one has its file
            else:
                unlisted.append(entry)
        return await self.admit(unlisted, _UNLISTED)


def _is_whole_file(entry: Entry | None) -> bool:
    """Return True if an entry was stored. One that was cut short is wanted again, come what may."""
    if entry is None:
        return False
    return entry.outcome.status == STORED and entry.outcome.reason != reasons.CUT_SHORT


def _in_gallery_order(entry: Entry) -> tuple[str, bool, int]:
    return entry.folder, entry.is_index, entry.position
