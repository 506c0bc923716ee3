"""`scrapy clusters SOURCE`: what would be followed, and why."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from scrapy.commands import ScrapyCommand
from scrapy.exceptions import UsageError

from .._scrapy_versions import too_old_for
from .common import add_choice_options, apply_options

FAILED, NO_WINNER = 1, 4


class ClustersCommand(ScrapyCommand):
    def syntax(self) -> str:
        return "[options] URL|FILE\n  scrapy clusters --compare A B"

    def short_desc(self) -> str:
        return "Show a page's pictures and lists: which would be taken, and why"

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        flag = parser.add_argument
        flag("source", nargs="?", help="a URL, a saved page, or a file of URLs")
        flag("--json", action="store_true", help="print the report as JSON")
        flag("--html", metavar="OUT", help="also write the report as one HTML file")
        flag("--top", type=int, default=5, metavar="N", help="show N clusters (default: 5; 0: all)")
        flag("--base-url", metavar="URL", help="where a saved page came from")
        flag("--compare", nargs=2, metavar=("A", "B"), help="compare two links or texts instead")
        add_choice_options(parser)
        super().add_options(parser)

    def process_options(self, args: list[str], opts: argparse.Namespace) -> None:
        super().process_options(args, opts)
        assert self.settings is not None
        apply_options(self.settings, args, opts)
        if args or bool(opts.source) == bool(opts.compare):
            raise UsageError("give one URL or file, or --compare A B")
        if opts.top < 0 or (opts.compare and opts.html):
            raise UsageError("--top takes 0 or more, and --html does not go with --compare")

    def run(self, args: list[str], opts: argparse.Namespace) -> None:
        from . import comparison, report

        try:
            result = comparison.compare(*opts.compare) if opts.compare else self._report(opts)
        except (ValueError, OSError) as error:
            print(f"error: {error}", file=sys.stderr)
            self.exitcode = FAILED
            return
        if opts.json:
            print(json.dumps(result, indent=2))
        else:
            (comparison if opts.compare else report).show(result)
        if not opts.compare and not (result["targets"] or result["pictures"]):
            self.exitcode = NO_WINNER

    def _report(self, opts: argparse.Namespace) -> dict[str, Any]:
        if too_old := too_old_for("this command"):
            raise ValueError(too_old)
        from .._extract.lists.ranking import Options
        from .._html import render
        from .report import report_on, verdict
        from .sources import load

        assert self.settings is not None
        assert self.crawler_process
        options = Options.from_settings(self.settings).but(example=opts.example, thorough=True)
        source = load(opts.source, opts.base_url, self.crawler_process)
        result = report_on(opts.source, source, options, opts.top)
        if opts.html:
            html = render("clusters.html", report=result, verdict=verdict(result))
            Path(opts.html).write_bytes(b"".join(html))
        return result
