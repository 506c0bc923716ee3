"""What `scrapy gallery` shows: a progress bar on a terminal, plain lines anywhere else."""

import os
import sys
from collections.abc import Iterable
from itertools import count
from typing import Any

from rich import progress
from rich.console import RenderableType
from rich.filesize import decimal
from rich.text import Text
from scrapy import signals
from scrapy.crawler import Crawler
from scrapy.utils.asyncio import create_looping_call

from .._crawl.spider import GallerySpider
from .._flags import program
from .._storage.entry import FAILED, LISTED, SKIPPED, STORED
from .terminal import text_console
from .waits import Waits

_TICK, _TICKS_A_REDRAW = 0.05, 4


class _Bar(progress.Progress):
    """A progress bar with a line below it for what the crawl waits for."""

    wait = ""

    def get_renderables(self) -> Iterable[RenderableType]:
        yield from super().get_renderables()
        if self.wait:
            yield Text(self.wait, style="yellow", no_wrap=False, overflow="fold")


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
        self._waits, self._ticks = Waits(crawler, self._console.print), count()
        self._bar = _Bar(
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
        self._watch = create_looping_call(self._tick, spider)
        self._watch.start(_TICK)

    def _tick(self, spider: GallerySpider) -> None:
        self._acknowledge_interrupt(spider.crawler)
        if self._is_live and not next(self._ticks) % _TICKS_A_REDRAW:
            self._update_bar(spider, spider.open_requests)

    def _acknowledge_interrupt(self, crawler: Crawler) -> None:
        if not (crawler.crawling or self._is_stopping):
            self._is_stopping = True
            self._console.print("Stopping. Press Ctrl-C again to quit at once.")

    def _closed(self, reason: str) -> None:
        assert self.spider
        self._acknowledge_interrupt(self.spider.crawler)
        self._watch.stop()
        if self._is_live:
            self._update_bar(self.spider, open_requests=0)
            if self.spider.settings["GALLERY_EXEC"]:  # which writes to the terminal itself
                self._bar.stop()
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

    def _update_bar(self, spider: GallerySpider, open_requests: int) -> None:
        counts = spider.summary.counts
        done = sum(counts[name] for name in (STORED, LISTED, "duplicates", FAILED, SKIPPED))
        expected = max(done, counts["requested"] + counts["kept"] - counts["albums"])
        is_open_ended = spider.is_probing or spider.frontier.run.is_shared or not expected
        parts = [decimal(counts["bytes"])] if done else []
        parts += [f"{counts[FAILED]} failed"] if counts[FAILED] else []
        if spider.is_probing:
            parts.append("looking for more")
        self._bar.tasks[0].total = None if is_open_ended else expected  # `update` ignores None
        description = ", ".join(parts) or ("saving" if expected else "reading the first page")
        self._bar.update(self._task, completed=done, description=description)
        self._bar.wait = self._waits.present(open_requests)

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
        if store and (summary.counts[STORED] or summary.counts["left"]) and not summary.fatal:
            self._console.print(
                f"See it all, and tick what is wrong, in {store.location}/index.html"
            )
