"""From a response to its page summary, by way of `ClusterPipeline`."""

from collections.abc import Container
from functools import partial

from scrapy.crawler import Crawler
from scrapy.http import Response

from .. import _scrapy_private
from .._embed.page_links import PageLinks, SummaryOrder
from .._extract.lists.ranking import Options
from .._extract.summary import PageSummary
from .._network.browser import AT_SCROLL_LIMIT, VIEW_REFUSED
from .._network.refusal import Interrupted
from . import reasons
from .login_check import LoginCheck
from .replies import Failure


class PageReader:
    """Hands pages to the item pipelines, where `ClusterPipeline` finds their groups."""

    def __init__(self, crawler: Crawler, logins: LoginCheck) -> None:
        self._crawler, self._logins = crawler, logins

    async def summary_of(
        self, response: Response, options: Options | None = None, known: Container[str] = ()
    ) -> PageSummary | Failure:
        """Return a page's summary, with what its headers and the browser have added."""
        summary = await self._read(response, options, known)
        if isinstance(summary, PageSummary):
            await self._logins.check(
                response, summary, partial(self._read, options=options, known=known)
            )
        return summary

    async def _read(
        self, response: Response, options: Options | None, known: Container[str]
    ) -> PageSummary | Failure:
        order = SummaryOrder(options or Options(), known)
        item = PageLinks(response.url, response, _order=order)
        await _scrapy_private.process_item(self._crawler, item, response)
        if order.is_given_up:
            raise Interrupted
        if not (summary := order.summary):
            return Failure(order.refusal or reasons.LOST)
        in_headers = b",".join(response.headers.getlist("Referrer-Policy")).decode("latin-1")
        summary.referrer_policy = f"{in_headers},{summary.referrer_policy}"
        if AT_SCROLL_LIMIT in response.flags and not summary.next_page:
            summary.unworked_pager = reasons.SCROLL_LIMIT
        elif VIEW_REFUSED in response.flags and not summary.unworked_pager:
            summary.unworked_pager = reasons.VIEW_REFUSED
        return summary
