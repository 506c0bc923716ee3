"""Telling a picture from a notice in its place: "removed", "expired", "no hotlinks"."""

from collections import Counter, defaultdict
from collections.abc import Awaitable, Callable
from enum import Enum, auto

from scrapy.utils.asyncio import run_in_thread

from .._files.download import Download
from .._originals.sizes import identity, names_placeholder, same_name
from .._page.urls import names_media
from .._storage import notes
from .._storage.entry import Entry
from .._storage.ledger import Ledger
from .best_sources import BestSources
from .run import Run

_MANY = 3
_PLAIN = 0.5  # the share of one shade
_FREE_CHECKS, _CHECK_EVERY = 3, 10


class Verdict(Enum):
    PICTURE = auto()
    PLACEHOLDER = auto()
    SUSPECT = auto()  # a second item with the same file would tell


class Placeholders:
    """A file is compared with its thumbnail only when it is unlike the files before it."""

    def __init__(self, ledger: Ledger, run: Run) -> None:
        self._ledger, self._run = ledger, run
        self._sizes: defaultdict[str, set[int]] = defaultdict(set)
        self._tallies: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self.exposed: list[str] = []  # checksums that were taken for pictures until now

    async def judge(
        self,
        entry: Entry,
        asked: str,
        file: Download,
        best_sources: BestSources,
        thumbnail: Callable[[], Awaitable[Download | None]],
    ) -> Verdict:
        if not file.area:
            return Verdict.PICTURE
        items = self._count_items(entry, asked, file)
        is_known = bool(self._ledger.note(notes.notice(file.checksum)))
        is_diverted = file.url != asked and not same_name(file.url, asked)
        says_so = is_diverted and names_placeholder(file.url)
        is_small = best_sources.is_small(file.area)
        is_due = self._is_due(entry, file, best_sources, is_diverted or is_small)
        if not (is_known or says_so or items > 1 or is_due):
            return Verdict.PICTURE

        small = await thumbnail()
        is_same_file = small is not None and small.checksum == file.checksum
        alike = None if not small or is_same_file else await run_in_thread(file.resembles, small)
        if alike:
            best_sources.thumbnails_match = True
            self._sizes[entry.template].add(file.area)
            return Verdict.PICTURE
        self._tallies[entry.template]["in vain"] += 1
        items = self._count_items(entry, asked, file)  # others may have come meanwhile
        if small and alike is False:
            # A cover that has another name may well be another picture.
            is_its_own = is_diverted or same_name(asked, small.url) or not names_media(asked)
            is_lesser = file.area < small.area or (is_small and best_sources.thumbnails_match)
            # A small photograph is no notice, which is some words on a plain ground.
            may_be_notice = is_diverted or (await run_in_thread(file.measured)).flatness > _PLAIN
            is_proved = items > 1 or (is_its_own and is_lesser and may_be_notice)
        else:
            is_proved = items >= _MANY and bool(is_diverted or entry.thumbnail)
        if not (is_known or says_so or is_proved):
            is_odd = alike is False or is_diverted or is_small or is_same_file
            return Verdict.SUSPECT if is_odd else Verdict.PICTURE
        if not is_known:
            self._ledger.set_note(notes.notice(file.checksum), file.url)
            self.exposed += [file.checksum] * (items > 1)
        return Verdict.PLACEHOLDER

    def _is_due(
        self, entry: Entry, file: Download, best_sources: BestSources, is_odd: bool
    ) -> bool:
        """Return True if a file is to be compared with its thumbnail.

        The first file of a kind is checked, then those of a new size, within a budget.
        """
        tally, sizes = self._tallies[entry.template], self._sizes[entry.template]
        tally["files"] += 1
        is_new = file.area != best_sources.usual_area and file.area not in sizes
        has_room = tally["checks"] < _FREE_CHECKS + tally["files"] / _CHECK_EVERY
        is_telling = best_sources.thumbnails_match or tally["in vain"] < _MANY
        is_due = is_new and is_telling and (has_room or is_odd)
        tally["checks"] += is_due
        return is_due

    def _count_items(self, entry: Entry, asked: str, file: Download) -> int:
        """Return how many items have given this file, that differ both in their looks and in its
        name.
        """
        counts = []
        for kind, mark in (("looks", entry.thumbnail or entry.url), ("name", identity(asked))):
            name = f"{entry.root} {file.checksum[:24]} {kind}"
            is_first = self._run.count(f"{name} {mark.replace('//', '/')}", 1) == 1
            counts.append(self._run.count(name, int(is_first)))
        return min(counts)
