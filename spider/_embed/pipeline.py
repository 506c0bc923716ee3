"""The pipeline that clusters links, picks the dominant cluster and follows it."""

from collections.abc import AsyncIterator, Callable, Iterable
from functools import cached_property
from typing import Any, TypeVar

from itemadapter import ItemAdapter
from scrapy import Request, Spider
from scrapy.crawler import Crawler
from scrapy.exceptions import DropItem
from scrapy.http import Response

from .._actions.signs import actions_of
from .._actions.site_tokens import SiteTokens
from .._extract.lists.choose import rank_page, rank_urls
from .._extract.lists.ranking import Options, Ranking
from .._extract.summarize import summarize
from .._extract.summary import PageSummary
from .._page.document import PageRefused
from .._page.page import page_of
from .._scrapy_private import is_closing, process_item, trouble_for_the_pipeline
from .._scrapy_versions import run_in_thread
from .guides import Guides
from .page_links import PageLinks, SummaryOrder
from .readers import readable_page
from .spider_output import SpiderOutput
from .stoppable import Stopped, in_thread

Result = TypeVar("Result")
_LARGE_PAGE = 256 * 1024
_URL_AS_BYTES = 1024


async def without_stalling(size: int, work: Callable[[], Result]) -> Result:
    """Read a large page in a thread, so that downloads go on meanwhile."""
    return await run_in_thread(work) if size > _LARGE_PAGE else work()


class ClusterPipeline:
    """Follows the targets of `PageLinks`, and fills `target_urls` in items with `link_urls`."""

    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self._options = Options.from_settings(crawler.settings)
        self._guides, self._tokens = Guides(), SiteTokens()

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "ClusterPipeline":
        return cls(crawler)

    def open_spider(self, spider: Spider | None = None) -> None:
        if trouble := trouble_for_the_pipeline(self._crawler):
            raise RuntimeError(trouble)

    @cached_property
    def _spider_output(self) -> SpiderOutput:
        return SpiderOutput(self._crawler)

    async def process_item(self, item: Any, spider: Spider | None = None) -> Any:
        if isinstance(item, PageLinks):
            await (
                self._summarize(item._response, item._order) if item._order else self._follow(item)
            )
            raise DropItem("its targets were followed", log_level="NOTSET")
        if ItemAdapter.is_item(item) and "link_urls" in (fields := ItemAdapter(item)):
            await self._fill_in(fields)
        return item

    async def _follow(self, links: PageLinks) -> None:
        response, engine = links._response, self._crawler.engine
        outputs = await self._rank(links)
        async for output in self._spider_output.of(response, outputs):
            if isinstance(output, Request):
                engine.crawl(output)
            elif output is not None:
                await process_item(self._crawler, output, response)

    async def _rank(self, links: PageLinks) -> AsyncIterator[Any]:
        response = links._response
        options = self._options.but(guide=self._guides.for_page(response), **links._choice)

        def work() -> tuple[Ranking, list[str]]:
            with self._tokens.known_on(page := readable_page(response)):
                ranking = rank_page(page, options)
                return ranking, actions_of(page).harmless(ranking.targets)

        ranking, targets = await without_stalling(len(response.body), work)
        self._guides.remember(response, ranking)
        self._count(len(targets))
        return links._requests(targets)

    async def _summarize(self, response: Response, order: SummaryOrder) -> None:
        def work() -> tuple[PageSummary, int]:
            with self._tokens.known_on(page := page_of(response)):
                ranking = rank_page(page, order.options)
                return summarize(page, ranking, order.options, order.known), len(ranking.targets)

        try:
            if len(response.body) > _LARGE_PAGE:
                order.summary, targets = await in_thread(work, lambda: is_closing(self._crawler))
            else:
                order.summary, targets = work()
        except Stopped:
            order.is_given_up = True
        except PageRefused as refusal:
            order.refusal = str(refusal)
        else:
            self._count(targets)

    def _count(self, targets: int) -> None:
        self._crawler.stats.inc_value("gallery/pages")
        self._crawler.stats.inc_value("gallery/targets", targets)

    async def _fill_in(self, fields: ItemAdapter) -> None:
        given = fields["link_urls"] or []
        if isinstance(given, (str, bytes)) or not isinstance(given, Iterable):
            raise TypeError(f"link_urls must be a list of URLs, not {type(given).__name__}")
        urls = list(given)
        if not all(isinstance(url, str) for url in urls):
            raise TypeError("link_urls must hold only strings")
        options = self._options.but(must_choose=True)
        ranking = await without_stalling(
            _URL_AS_BYTES * len(urls), lambda: rank_urls(urls, options)
        )
        try:
            fields["target_urls"] = ranking.targets
        except KeyError:
            name = type(fields.item).__name__
            raise KeyError(f"{name} has link_urls, so it needs a target_urls field too") from None
