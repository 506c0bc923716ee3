"""What the two commands share."""

import argparse
import asyncio
import gc
import io
import sys
from typing import TYPE_CHECKING, Any

from scrapy.crawler import Crawler
from scrapy.exceptions import UsageError
from scrapy.settings import SETTINGS_PRIORITIES, BaseSettings
from twisted.internet.defer import Deferred

from .._extract.lists.ranking import STRATEGIES
from .._flags import SETTING_OF_FLAG

if TYPE_CHECKING:
    from scrapy.crawler import CrawlerProcessBase


def add_choice_options(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("Reading pages").add_argument
    flag("--example", metavar="URL", help="one right link: choose the cluster that it is in")
    flag("--strategy", choices=STRATEGIES, help="how links are chosen (default: auto)")
    flag("--threshold", type=float, metavar="T", help="how alike links must be (default: 0.1)")
    flag("--cookies", metavar="FILE", help="send the cookies of a browser's cookies.txt")
    flag(
        "--cookies-from-browser", metavar="NAME[:PROFILE]", help="or those of firefox, chrome, ..."
    )
    flag(
        "--user-agent", metavar="TEXT", help="name yourself so, as a login may need your browser's"
    )
    flag("--browser", action="store_true", default=None, help="render pages in Chromium")


def apply_options(settings: BaseSettings, args: list[str], opts: argparse.Namespace) -> bool:
    """Act on the flags of either command, and return whether the terminal is free of the log."""
    _tolerate_any_locale()
    _set_from_flags(settings, args, opts)
    return _quieten(settings, opts)


def _set_from_flags(settings: BaseSettings, args: list[str], opts: argparse.Namespace) -> None:
    if unknown := [argument for argument in args if argument.startswith("-")]:
        raise UsageError(f"unknown option {unknown[0]}")
    for flag, name in SETTING_OF_FLAG.items():
        if (value := getattr(opts, flag, None)) is not None:
            settings.set(name, value, "cmdline")


def _tolerate_any_locale() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _quieten(settings: BaseSettings, opts: argparse.Namespace) -> bool:
    """Turn the log off, unless the user asked for it."""
    if opts.logfile or settings["LOG_FILE"]:
        return True
    if opts.loglevel or settings.getpriority("LOG_LEVEL") == SETTINGS_PRIORITIES["cmdline"]:
        return False
    settings.set("LOG_LEVEL", "CRITICAL", "cmdline")
    return True


def run_spider(
    process: "CrawlerProcessBase", crawler: Crawler, arguments: dict[str, Any]
) -> BaseException | None:
    """Run one crawl. Returns the error if it could not start."""
    started = process.crawl(crawler, **arguments)
    errors: list[BaseException | None] = []
    if isinstance(started, Deferred):
        started.addErrback(lambda failure: errors.append(failure.value))
    # Full collections of the modules' objects cost a short crawl a fifth of its time, most at exit.
    gc.freeze()
    process.start()
    gc.freeze()
    if isinstance(started, asyncio.Task) and started.done() and not started.cancelled():
        errors.append(started.exception())
    return errors[0] if errors else None
