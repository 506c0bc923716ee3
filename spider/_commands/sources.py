"""Loading what `scrapy clusters` is pointed at: a page, or a list of URLs."""

import os
import re
import sys
from collections import Counter
from collections.abc import AsyncIterator
from functools import partial
from pathlib import Path
from typing import Any

from scrapy import Request, Spider
from scrapy.crawler import Crawler, CrawlerProcessBase
from scrapy.http import HtmlResponse, Response
from twisted.python.failure import Failure

from .._crawl.defaults import apply_defaults
from .._crawl.opening import prepare_network
from .._crawl.reasons import advice_for, reason_for
from .._network.gate import GIVEN, PURPOSE
from .._page.document import is_readable
from .._page.page import Page, page_of
from .._page.urls import origin_of
from .._text_files import marked_encoding, read_bytes
from .._url_lists import read_urls, typed_url
from .common import run_spider

_UNKNOWN_ADDRESS = "http://saved-page.invalid/"
_TAG = re.compile(r"<(?:!doctype|html|body|a|div|p)\b", re.I)
_FILE_NAME = re.compile(
    r"[.~/]|[^/]*\.(?:html?|txt|csv|xhtml)$|[^/.:]+(?:/|$)(?<!^localhost/)", re.I
)


def load(source: str, base_url: str | None, process: CrawlerProcessBase) -> Page | list[str]:
    is_file = "://" not in source and (os.path.lexists(source) or _FILE_NAME.match(source))
    if not is_file:
        return _fetched(source, process)
    content = read_bytes(Path(source))
    if encoding := marked_encoding(content):
        content = content.decode(encoding, "replace").encode("utf-8-sig")
    is_json = content.lstrip()[:1] in (b"{", b"[") and source.endswith(".json")
    if not (is_json or _TAG.search(content.decode("latin-1"))):
        return read_urls(Path(source))
    if base_url is None:
        base_url = _own_address(page_of(HtmlResponse(_UNKNOWN_ADDRESS, body=content)))
    return page_of(HtmlResponse(typed_url(base_url), body=content))


def _own_address(page: Page) -> str:
    """Return where a saved page says it lives; else the host that most of its links lead to."""
    for node in page.outline.named("link") + page.outline.named("meta"):
        attributes = page.outline.attributes(node)
        is_own = attributes.get("rel") == "canonical" or attributes.get("property") == "og:url"
        if is_own and (
            url := page.resolve(attributes.get("href") or attributes.get("content", ""))
        ):
            return url
    origins = Counter(origin_of(anchor.url) for anchor in page.anchors)
    return origins.most_common(1)[0][0] if origins else _UNKNOWN_ADDRESS


class _OnePage(Spider):
    """Fetches as the `gallery` spider does, under the same guards."""

    name = "clusters"
    outcome: Response | BaseException | None = None

    @classmethod
    def from_crawler(cls, crawler: Crawler, *args: Any, **kwargs: Any) -> "_OnePage":
        apply_defaults(crawler.settings)
        crawler.settings.set("FEEDS", {}, "cmdline")
        spider = super().from_crawler(crawler)
        prepare_network(spider, [kwargs["url"]], partial(print, file=sys.stderr))
        return spider

    async def start(self) -> AsyncIterator[Request]:
        meta = {PURPOSE: GIVEN, "gallery_render": True}
        yield Request(self.start_urls[0], errback=self._failed, meta=meta, dont_filter=True)

    def parse(self, response: Response, **kwargs: Any) -> None:
        self.outcome = response

    def _failed(self, failure: Failure) -> None:
        self.outcome = failure.value


def _fetched(source: str, process: CrawlerProcessBase) -> Page:
    crawler = process.create_crawler(_OnePage)
    if error := run_spider(process, crawler, {"url": typed_url(source)}):
        raise ValueError(str(error))
    outcome = getattr(crawler.spider, "outcome", None)
    if isinstance(outcome, BaseException):
        reason = reason_for(outcome)
        raise ValueError(f"cannot fetch {source}: {reason}. {advice_for(reason)}")
    if outcome is None:
        raise ValueError(f"{source} was not fetched")
    if not is_readable(outcome):
        raise ValueError(f"{source} is not a page")
    return page_of(outcome)
