"""What `scrapy gallery` shows: a progress bar on a terminal, plain lines anywhere else."""

import os
import sys
from typing import Any

from rich import progress
from rich.filesize import decimal
from scrapy import signals
from scrapy.crawler import Crawler
from scrapy.utils.asyncio import create_looping_call

from .._crawl.spider import GallerySpider
from .._flags import program
from .._storage.entry import FAILED, LISTED, SKIPPED, STORED
from .terminal import text_console


class Progress:
    def __init__(self, crawler: Crawler, shows_bar: bool, prints_lines: bool) -> None:
        self.spider: GallerySpider | None = None
        self.close_reason = ""
        self._is_stopping = False
        self._printed: set[str] = set()
        self._console = text_console(stderr=True)
        feeds = crawler.settings.getdict("FEEDS")
        self._prints_lines = prints_lines and not any(
            str(uri).startswith("stdout:") for uri in feeds
        )
        self._is_live = sys.stdout.isatty() and sys.stderr.isatty() and shows_bar
        self._bar = progress.Progress(
            progress.SpinnerColumn(),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TextColumn("{task.description}"),
            progress.TimeElapsedColumn(),
            console=self._console,
            transient=True,
            disable=not self._is_live,
        )
        self._task = self._bar.add_task("reading the first page", total=None)
        crawler.signals.connect(self._opened, signals.spider_opened)
        crawler.signals.connect(self._scraped, signals.item_scraped)
        crawler.signals.connect(self._closed, signals.spider_closed)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "Progress":
        """Make the extension that `make run` uses."""
        extension = cls(crawler, shows_bar=True, prints_lines=False)
        crawler.signals.connect(extension.show_summary, signals.engine_stopped)
        return extension

    def _opened(self, spider: GallerySpider) -> None:
        self.spider = spider
        if self._is_live:
            self._bar.start()
        self._watch = create_looping_call(self._acknowledge_interrupt, spider.crawler)
        self._watch.start(0.05)

    def _acknowledge_interrupt(self, crawler: Crawler) -> None:
        if not (crawler.crawling or self._is_stopping):
            self._is_stopping = True
            self._console.print("Stopping. Press Ctrl-C again to quit at once.")

    def _closed(self, reason: str) -> None:
        assert self.spider
        self._acknowledge_interrupt(self.spider.crawler)
        self._watch.stop()
        self.close_reason = reason

    def _scraped(self, item: dict[str, Any], spider: GallerySpider) -> None:
        if item["status"] == LISTED:
            if (url := item["picture_url"] or item["target_url"]) not in self._printed or not item[
                "picture_url"
            ]:
                self._printed.add(url)
                self._print(url)
        elif not (self._is_live or spider.frontier.store is None):
            self._print(f"{item['status']}\t{item['target_url']}\t{item['path'] or item['reason']}")
        counts = spider.summary.counts
        done = spider.summary.successes + counts[FAILED] + counts[SKIPPED]
        expected = counts["requested"] + counts["kept"] - counts["albums"]
        failed = f", {counts[FAILED]} failed" if counts[FAILED] else ""
        self._bar.update(
            self._task,
            completed=done,
            total=None if spider.frontier.run.is_shared else max(done, expected),
            description=f"{decimal(counts['bytes'])}{failed}",
        )

    def _print(self, line: str) -> None:
        try:
            if self._prints_lines:
                print(line, flush=True)
        except BrokenPipeError:  # `| head` has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def show_summary(self) -> None:
        if self._is_live:
            self._bar.stop()
        if self.spider is None:
            return
        summary, store = self.spider.summary, self.spider.frontier.store
        headline, *details = summary.lines(store.location if store else None)
        trouble = "yellow" if summary.successes and not summary.fatal else "red"
        is_clean = summary.successes and not (summary.failures or summary.fatal)
        self._console.print(headline, style=f"bold {'green' if is_clean else trouble}")
        for line in details:
            self._console.print(line.replace("`scrapy clusters", f"`{program()} clusters"))
        if self.close_reason in ("shutdown", ""):
            self._console.print("Interrupted. Run the same command again to resume.")
        if store and summary.counts[STORED] and not summary.fatal:
            self._console.print(f"See them in {store.location}/index.html")
