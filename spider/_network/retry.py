"""Scrapy's RetryMiddleware decides what is retried; this adds cut files, and a wait before each."""

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.downloadermiddlewares.retry import get_retry_request
from scrapy.http import Response
from scrapy.utils.httpobj import urlparse_cached

from .._files.formats import is_cut_short
from .refusal import Refused
from .waiting import Wait, announce, backoff, pause


class BackoffMiddleware:
    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "BackoffMiddleware":
        return cls(crawler)

    async def process_request(self, request: Request) -> None:
        if failures := request.meta.get("retry_times"):
            seconds = backoff(self._crawler.settings, failures)
            cause = f"retries at {urlparse_cached(request).hostname}"
            announce(self._crawler, Wait(cause, seconds, "RETRY_TIMES"))
            await pause(self._crawler, seconds)

    def process_response(self, request: Request, response: Response) -> Request | Response:
        """Retry a response that was cut short.

        With no length announced, only the file's own format can show a short body.
        """
        is_vouched = "Content-Length" in response.headers or "download_stopped" in response.flags
        if is_vouched or response.status != 200 or not is_cut_short(response.body):
            return response
        assert self._crawler.spider
        reason = "the picture was cut short"
        if self._crawler.settings.getbool("RETRY_ENABLED") and (
            retry := get_retry_request(request, spider=self._crawler.spider, reason=reason)
        ):
            return retry
        raise Refused(reason)
