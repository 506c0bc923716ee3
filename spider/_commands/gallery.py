"""`scrapy gallery URL...`: the `gallery` spider with plain flags, in any folder."""

import argparse
import sys
from functools import partial
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from scrapy.commands import BaseRunSpiderCommand, ScrapyHelpFormatter
from scrapy.exceptions import UsageError

from .._flags import OWN_PROGRAM, program
from .._gallery_spider import Gallery
from .._scrapy_versions import too_old_for
from .common import add_choice_options, apply_options, run_spider

if TYPE_CHECKING:
    from .._crawl.spider import GallerySpider

SUCCESS, STOPPED, BAD_USAGE, PARTIAL, NOTHING, INTERRUPTED = 0, 1, 2, 3, 4, 130
_NAME_HELP = "name files by {gallery} {album} {position} {title} {site} {original} {date}"
_EXAMPLES = """\
Examples
--------
  scrapy gallery https://example.com/photos/
  scrapy gallery https://example.com/photos/ -d saved --name '{album}/{original}'
  scrapy gallery https://example.com/photos/ --take https://example.com/photos/2019/
  scrapy gallery -i galleries.csv --update --videos --min-size 800x600
  scrapy gallery https://example.com/photos/ --print-urls | wget -i -
"""


class _Formatter(ScrapyHelpFormatter):
    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return text if text.startswith("Examples") else super()._fill_text(text, width, indent)


class GalleryCommand(BaseRunSpiderCommand):
    def syntax(self) -> str:
        return "[options] URL..."

    def short_desc(self) -> str:
        return "Save the full-size pictures of a gallery"

    def long_desc(self) -> str:
        return (
            f"{self.short_desc()}. Run it again to resume or update. Exit codes: 0 all stored, "
            "1 could not go on, 2 bad usage, 3 some is or may be missing, "
            "4 nothing stored, 130 interrupted."
        )

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        parser.formatter_class, parser.epilog = _Formatter, _EXAMPLES
        if program() == OWN_PROGRAM:
            parser.usage = f"{OWN_PROGRAM} {self.syntax()}"
            parser.epilog = _EXAMPLES.replace("scrapy gallery", OWN_PROGRAM)
            release = f"{OWN_PROGRAM} {version(OWN_PROGRAM)} (Scrapy {version('scrapy')})"
            parser.add_argument("--version", action="version", version=release)
        flag = parser.add_argument_group("Where to start").add_argument
        flag("urls", nargs="*", metavar="URL", help="a gallery, a post, a folder or one picture")
        flag("-i", "--urls-file", metavar="FILE", help="read URLs from a list or a CSV; - is stdin")

        flag = parser.add_argument_group("What to save").add_argument
        switch = partial(flag, action="store_true", default=None)
        switch("--videos", help="save films too")
        flag("--types", metavar="png,pdf", help="save only these types; may add pdf, psd and zip")
        flag("--min-size", metavar="WxH", help="skip pictures that are narrower or lower")
        flag("--since", metavar="DATE", help="skip what is dated before, as in 2024-05-31")
        flag("--follow", metavar="REGEX", action="append", help="also enter the links that match")
        flag("--exclude", metavar="REGEX", action="append", help="never request what matches")
        switch("--thorough", help="also take all that is left in doubt")
        switch("--quick", help="skip item pages once the originals' URLs can be predicted")
        switch("--update", help="stop paging at known items, and leave deleted files deleted")
        switch("--revisit", help="look at stored items again, for better or further pictures")

        flag = parser.add_argument_group("Corrections, which the store remembers").add_argument
        several = partial(flag, metavar="ID|URL", action="append")
        several("--take", help="also take a page, a picture or an entry of the report")
        several("--drop", help="move its files to .gallery/dropped, and take no more of it")

        flag = parser.add_argument_group("How to save it").add_argument
        switch = partial(flag, action="store_true", default=None)
        flag("-d", "--folder", metavar="DIR", help="where to save (default: pictures)")
        flag("--name", metavar="TEMPLATE", help=_NAME_HELP)
        switch("--reverse", help="number from the list's end, so that the oldest is first")
        switch("--link-repeats", help="link a repeated picture into each of its places")
        switch("--cbz", help="also write a comic archive of each album")
        flag("--exec", metavar="COMMAND", help="run it for each new file, which {} stands for")

        flag = (
            parser.add_argument_group("Instead of saving")
            .add_mutually_exclusive_group()
            .add_argument
        )
        flag("-l", "--list", action="store_true", help="list the targets and fetch none")
        flag(
            "-g",
            "--print-urls",
            action="store_true",
            help="print the best picture URLs, one a line",
        )

        flag = parser.add_argument_group("Limits and workers").add_argument
        flag("--max-pictures", type=int, metavar="N", help="stop after N pictures")
        flag("--max-pages", type=int, metavar="N", help="read N index pages at most")
        flag("--album-depth", type=int, metavar="N", help="enter albums N deep (default: 8)")
        flag("--limit-rate", metavar="RATE", help="cap the bytes a second, as in 500k or 1M")
        flag("--redis", metavar="URL", help="share the crawl with other workers")
        add_choice_options(parser)
        super().add_options(parser)

    def process_options(self, args: list[str], opts: argparse.Namespace) -> None:
        super().process_options(args, opts)
        assert self.settings is not None
        self._shows_log = not apply_options(self.settings, args, opts)

    def run(self, args: list[str], opts: argparse.Namespace) -> None:
        if too_old := too_old_for("this command"):
            print(f"error: {too_old}", file=sys.stderr)
            self.exitcode = STOPPED
            return
        from .._scrapy_private import crawler_for
        from .progress import Progress

        if opts.urls_file and "urls_file" in opts.spargs:
            raise UsageError("give one file of URLs, with --urls-file or with -a urls_file")
        arguments: dict[str, Any] = {
            "urls_file": opts.urls_file,
            "example": opts.example,
            "download": not opts.list,
            "resolve": opts.print_urls,
            **opts.spargs,
            "url": [*opts.urls, *args, *filter(None, [opts.spargs.get("url")])],
        }
        if not arguments["url"] and not arguments["urls_file"]:
            raise UsageError("give a URL, or a file of URLs with --urls-file")
        assert self.crawler_process
        crawler = crawler_for(self, Gallery)
        progress = Progress(crawler, shows_bar=not self._shows_log, prints_lines=True)
        error = run_spider(self.crawler_process, crawler, arguments)
        if progress.spider is None:
            print(f"error: {error or 'the crawl did not start'}", file=sys.stderr)
            self.exitcode = BAD_USAGE if isinstance(error, ValueError) else STOPPED
            return
        progress.show_summary()
        self.exitcode = _exit_code(progress.spider, progress.close_reason)


def _exit_code(spider: "GallerySpider", close_reason: str) -> int:
    summary = spider.summary
    if summary.fatal or close_reason == "start_error":
        return STOPPED
    if close_reason in ("shutdown", ""):
        return INTERRUPTED
    # One of several workers may find that the others have done it all.
    if not summary.successes and (summary.reasons or not spider.frontier.run.is_shared):
        return NOTHING
    return PARTIAL if summary.failures or close_reason != "finished" else SUCCESS
