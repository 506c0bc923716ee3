"""What RFC 9309 says of a robots.txt that does not come, where Scrapy allows everything."""

from urllib.parse import urlsplit

from scrapy import Request
from scrapy.exceptions import IgnoreRequest
from scrapy.http import Response
from scrapy.spidermiddlewares.httperror import HttpError

from .refusal import RobotsUnreadable


class RobotsFailureMiddleware:
    """Comes after Scrapy's RobotsTxtMiddleware, and sees that request once its retries are over."""

    def __init__(self) -> None:
        self._failures: dict[str, BaseException] = {}

    def process_request(self, request: Request) -> None:
        failure = self._failures and self._failures.get(urlsplit(request.url).netloc)
        if failure and not request.meta.get("dont_obey_robotstxt"):
            raise RobotsUnreadable(failure)

    def process_response(self, request: Request, response: Response) -> Response:
        if (host := _asked_host(request)) is None or response.status < 300:
            return response
        if response.status >= 500:
            self._failures[host] = HttpError(response)
        return response.replace(body=b"")  # an error page holds no rules

    def process_exception(self, request: Request, exception: Exception) -> None:
        if (host := _asked_host(request)) and not isinstance(exception, IgnoreRequest):
            self._failures[host] = exception
            raise RobotsUnreadable(exception)


def _asked_host(request: Request) -> str | None:
    if not request.meta.get("dont_obey_robotstxt"):
        return None
    first = urlsplit(request.meta.get("redirect_urls", [request.url])[0])
    return first.netloc if first.path == "/robots.txt" else None
