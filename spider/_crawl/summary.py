"""The counts of a crawl, in its stats and in a few closing lines."""

from collections import Counter

from scrapy.crawler import Crawler

from .._storage.entry import FAILED, LISTED, READ, SKIPPED, STORED, Entry
from .reasons import advice_for

_MOST_REASONS = 8


class Summary:
    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self.counts: Counter[str] = Counter()
        self.reasons: Counter[str] = Counter()
        self._first_url: dict[str, str] = {}
        self.fatal = ""

    def count(self, name: str, amount: int = 1) -> None:
        self.counts[name] += amount
        self._crawler.stats.inc_value(f"gallery/{name}", amount)

    def add(self, entry: Entry) -> None:
        if entry.status == READ:
            self.count("albums", not entry.is_index)
        else:
            self.count(f"pages_{entry.status}" if entry.is_index else entry.status)
        if entry.reason:
            self.reasons[entry.reason] += 1
            self._first_url.setdefault(entry.reason, entry.url)

    @property
    def successes(self) -> int:
        return self.counts[STORED] + self.counts[LISTED]

    @property
    def failures(self) -> int:
        return self.counts[FAILED] + self.counts["pages_failed"]

    def lines(self, location: str | None) -> list[str]:
        counts = self.counts
        if location is None:
            parts = [f"{counts[LISTED]} listed"]
        else:
            kept = f" ({counts['kept']} already there)" if counts["kept"] else ""
            parts = [f"{counts[STORED]} stored{kept}", f"{counts[FAILED]} failed"]
        parts += [f"{counts[SKIPPED]} skipped"] * bool(counts[SKIPPED])
        parts += [f"{counts['pages_failed']} of the pages not read"] * bool(counts["pages_failed"])
        lines = [", ".join(parts) + (f", in {location}" if location and counts[STORED] else "")]
        for reason, count in self.reasons.most_common(_MOST_REASONS):
            where = self._first_url[reason][:200] + (f" and {count - 1} more" if count > 1 else "")
            lines.append(f"{reason[:1].upper()}{reason[1:]}: {where}")
            advice = advice_for(reason)
            if (
                advice
                and f"  {advice}" not in lines
                and (not self.successes or "404" not in reason)
            ):
                lines.append(f"  {advice}")
        return lines + [f"Stopped: {self.fatal}"] * bool(self.fatal)
