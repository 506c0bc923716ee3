"""The page readers as functions of a response."""

import logging

from scrapy.http import Response

from .._page.page import Page, PageRefused, page_of
from .._page.pagination import find_next
from .._page.picture import find_picture
from .._ranking.choose import rank_page
from .._ranking.ranking import Options

logger = logging.getLogger(__name__)


def readable_page(response: Response) -> Page:
    """A page past a limit reads as empty, with a warning, so that the caller's crawl goes on."""
    if not isinstance(response, Response):
        raise TypeError(f"expected a Scrapy response, not {type(response).__name__}")
    try:
        return page_of(response)
    except PageRefused as refusal:
        logger.warning("Not reading %s: %s", response.url, refusal)
        return Page(response.url, "")


def next_page(response: Response) -> str | None:
    """The URL of the next page of the list on this page, if there is one."""
    page = readable_page(response)
    return find_next(page, rank_page(page, Options()).targets)


def main_image(response: Response) -> str | None:
    """The URL of the picture that this page is about, at the best size that it offers."""
    picture = find_picture(readable_page(response))
    return picture.url if picture else None
