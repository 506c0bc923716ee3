"""How these components end a request."""

from scrapy.exceptions import IgnoreRequest

NO_CHROMIUM = "no Chromium was found to render it"
PASSING_STATUSES = frozenset((408, 429, 500, *range(502, 600)))  # 501 is "never"


class Refused(IgnoreRequest):
    """The message is the reason, as the feed will give it."""


class Excluded(Refused):
    """By the user, so it is no failure."""


class AlreadyRead(IgnoreRequest):
    """A redirect leads to a page that the crawl still has."""

    def __init__(self, url: str) -> None:
        super().__init__("it redirects to a page that was read")
        self.url = url


class Interrupted(IgnoreRequest):
    """The crawl is closing, so the entry stays pending for the next run."""


class RobotsUnreadable(IgnoreRequest):
    def __init__(self, cause: BaseException) -> None:
        super().__init__("robots.txt could not be read")
        self.cause = cause
