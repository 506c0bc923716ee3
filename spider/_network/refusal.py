"""How these middlewares end a request."""

from scrapy.exceptions import IgnoreRequest


class Refused(IgnoreRequest):
    """The message is the reason, as the feed will give it."""
