"""The item that asks `ClusterPipeline` to follow a page's targets."""

import logging
from collections.abc import AsyncIterator, Callable, Container, Mapping
from dataclasses import dataclass, field
from typing import Any

from scrapy import Request
from scrapy.http import Response

from .._extract.lists.ranking import Options
from .._extract.summary import PageSummary

logger = logging.getLogger(__name__)


@dataclass
class SummaryOrder:
    """The gallery spider's wish for a page's summary, which the pipeline fills in."""

    options: Options
    known: Container[str] = ()  # the URLs to leave out
    summary: PageSummary | None = None
    refusal: str = ""  # why there is none
    is_given_up: bool = False  # as the crawl is closing


@dataclass(eq=False)
class PageLinks:
    """Every link of one page, and how to request those that turn out to matter."""

    url: str
    _response: Response = field(repr=False)
    _choice: dict[str, Any] = field(repr=False, default_factory=dict)
    _request: dict[str, Any] = field(repr=False, default_factory=dict)
    _order: SummaryOrder | None = field(repr=False, default=None)

    @classmethod
    def from_response(
        cls,
        response: Response,
        callback: Callable[..., Any] | None = None,
        *,
        errback: Callable[..., Any] | None = None,
        cb_kwargs: Mapping[str, Any] | None = None,
        meta: Mapping[str, Any] | None = None,
        strategy: str | None = None,
        threshold: float | None = None,
        example: str | None = None,
        **request_options: Any,
    ) -> "PageLinks":
        """Make the item for a response's links.

        `strategy`, `threshold` and `example` steer the choice; the rest is for `Request`.
        """
        if not isinstance(response, Response):
            raise TypeError(f"expected a Scrapy response, not {type(response).__name__}")
        choice = {"strategy": strategy, "threshold": threshold, "example": example}
        request = {
            "callback": callback,
            "errback": errback,
            "cb_kwargs": dict(cb_kwargs or {}),
            "meta": dict(meta or {}),
            **request_options,
        }
        # Bad arguments fail here, in the spider's own code, rather than later in the pipeline.
        Options().but(**choice)
        Request(response.url, **request)
        return cls(response.url, response, choice, request)

    async def _requests(self, urls: list[str]) -> AsyncIterator[Any]:
        """Yield what the spider would have yielded, had it known the targets."""
        for url in urls:
            try:
                yield Request(url, **self._request)
            except ValueError as error:
                logger.warning("Cannot request %s: %s", url, error)
