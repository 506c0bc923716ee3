"""The counts of a crawl, in its stats and in a few closing lines."""

from collections import Counter
from collections.abc import Container

from scrapy.crawler import Crawler

from .._decide.rules import DROPPED, LEFT_IN_DOUBT, TOO_OLD
from .._plurals import counted
from .._storage.entry import FAILED, LISTED, READ, SKIPPED, STORED, Entry
from .reasons import CUT_SHORT, DELETED, NO_LIST, NO_PICTURE, NOT_A_PICTURE, advice_for

_MOST_REASONS = 8
_HARMLESS = (DELETED, TOO_OLD, NOT_A_PICTURE, NO_PICTURE)
_FAILURES = (
    FAILED,
    "pages_failed",
    "gaps",
    "logins_refused",
    "smaller",
    "originals_left",
    "cut_short",
    "likely_losses",
    "unwritten",
    "exec_failed",
)
_FURTHER = {
    SKIPPED: "skipped",
    "smaller": "not at full size",
    "originals_left": "perhaps not at full size",
    "cut_short": "cut short",
    "duplicates": "identical to another",
    "pages_failed": "of the pages not read",
    "gaps": "of the lists incomplete",
    "unwritten": "of the archives or links not written",
    "exec_failed": "for which the command failed",
    "dropped": "dropped",
    "in_doubt": LEFT_IN_DOUBT,
}


class Summary:
    """`in_use` are the settings and arguments that it would be idle to advise."""

    def __init__(self, crawler: Crawler, in_use: Container[str] = ()) -> None:
        self._crawler, self._in_use = crawler, in_use
        self.counts: Counter[str] = Counter()
        self.reasons: Counter[str] = Counter()
        self._first_url: dict[str, str] = {}
        self._failed: set[str] = set()
        self._remarks: dict[str, None] = {}
        self.on_the_starts: list[str] = []  # the lines that name those that failed
        self.on_the_left: list[str] = []  # the lines on what was left
        self.fatal = ""

    def count(self, name: str, amount: int = 1) -> None:
        if amount or name not in self.counts:
            self.counts[name] += amount
            self._crawler.stats.inc_value(f"gallery/{name}", amount)

    def remark(self, text: str) -> None:
        self._remarks[text] = None

    def add(self, entry: Entry, is_kept: bool = False, is_repeat: bool = False) -> None:
        subject = (
            entry.outcome.picture_url
            if entry.outcome.status == FAILED and entry.outcome.picture_url
            else entry.url
        )
        if entry.outcome.status == FAILED:
            if subject in self._failed:
                return
            self._failed.add(subject)
        if entry.outcome.status == READ:
            self.count("albums", not entry.is_index)
            self.count("gaps", bool(entry.outcome.reason))
        elif entry.outcome.reason.startswith(LEFT_IN_DOUBT):
            self.count("in_doubt")  # the lines on what was left speak of it
            return
        elif entry.outcome.reason == DROPPED:
            self.count("dropped")
            return
        elif is_repeat:
            self.count("duplicates")
        else:
            self.count(f"pages_{entry.outcome.status}" if entry.is_index else entry.outcome.status)
            self.count("kept", is_kept)
            is_short = entry.outcome.status in (STORED, LISTED) and bool(entry.outcome.reason)
            self.count(_kind_of_shortfall(entry), is_short)
        if entry.outcome.reason:
            self.reasons[entry.outcome.reason] += 1
            page = entry.page if subject == entry.url else entry.url
            on_page = f", on {page[:200]}" if page not in ("", subject) else ""
            self._first_url.setdefault(entry.outcome.reason, subject[:200] + on_page)

    def note_gap(self, reason: str, url: str) -> None:
        """Count a gap that no entry has, if there is a reason for one."""
        if reason:
            self.note_failure("gaps", reason, url)

    def note_failure(self, name: str, reason: str, where: str) -> None:
        """Count a failure that no entry has, under one of the names in `_FAILURES`."""
        self.count(name)
        self.reasons[reason] += 1
        self._first_url.setdefault(reason, where[:200])

    def take_back(self, stored: Entry, is_repeat: bool) -> None:
        """Take a stored picture out of the counts, unless another worker has counted it."""
        names = ["duplicates"] if is_repeat else [STORED]
        if reason := stored.outcome.reason:
            names += [] if is_repeat else [_kind_of_shortfall(stored)]
            self.reasons -= Counter([reason])
        for name in names:
            self.count(name, -min(self.counts[name], 1))

    def retract(self, stored: list[Entry], failed: list[Entry]) -> None:
        files = min(len(stored), 1, self.counts[STORED])
        self.count(STORED, -files)
        self.count("duplicates", -min(len(stored) - files, self.counts["duplicates"]))
        for entry in failed:
            self.add(entry)

    @property
    def successes(self) -> int:
        return (
            self.counts[STORED]
            + self.counts[LISTED]
            + self.counts["duplicates"]
            + self.reasons[DELETED]
            + self.reasons[TOO_OLD]
        )

    @property
    def failures(self) -> int:
        return sum(self.counts[name] for name in _FAILURES)

    def lines(self, location: str | None) -> list[str]:
        lines = [self._headline(location)]
        shown = sorted(self.reasons.most_common(), key=lambda row: row[0] in _HARMLESS)
        for reason, count in shown[:_MOST_REASONS]:
            where = self._first_url[reason] + (f", and {count - 1} more" if count > 1 else "")
            first = reason[0] if reason.startswith("robots.txt") else reason[0].upper()
            lines.append(f"{first}{reason[1:]}: {where}")
            advice = advice_for(reason, self._in_use)
            if advice and f"  {advice}" not in lines and not (self.successes and "404" in reason):
                lines.append(f"  {advice}")
        if not (self.successes or self.reasons or self.fatal) and self.counts["albums"]:
            lines.append(f"No picture found.\n  {advice_for(NO_LIST, self._in_use)}")
        if undated := self.counts["undated"]:
            were = "was" if undated == 1 else "were"
            lines.append(f"{counted(undated, 'picture')} had no date, and {were} taken.")
        lines += self.on_the_starts + self.on_the_left
        if self.counts["in_doubt"] and self.counts["likely_losses"]:
            lines.append("  Or pass --thorough, which takes all that is left in doubt.")
        return lines + list(self._remarks) + [f"Stopped: {self.fatal}"] * bool(self.fatal)

    def _headline(self, location: str | None) -> str:
        counts = self.counts
        if location is None:
            parts = [f"{counts[LISTED]} listed"] + [f"{counts[FAILED]} failed"] * bool(
                counts[FAILED]
            )
        else:
            kept = f" ({counts['kept']} already there)" if counts["kept"] else ""
            parts = [f"{counts[STORED]} stored{kept}", f"{counts[FAILED]} failed"]
        parts += [f"{counts[name]} {words}" for name, words in _FURTHER.items() if counts[name]]
        return ", ".join(parts) + (f", in {location}" if location and counts[STORED] else "")


def _kind_of_shortfall(entry: Entry) -> str:
    return "cut_short" if entry.outcome.reason == CUT_SHORT else "smaller"
