"""What a single page says, as functions of a response. They make no request."""

import logging

from scrapy.http import Response

from .._decide.single_page import main_picture, own_pictures
from .._extract.lists.choose import rank_page
from .._extract.lists.ranking import Options
from .._extract.next_page import find_next
from .._extract.summarize import summarize
from .._extract.summary import PageSummary
from .._originals.order import best_named
from .._page.document import Document, PageRefused
from .._page.page import Page, page_of
from .._page.urls import names_film

logger = logging.getLogger(__name__)


def readable_page(response: Response) -> Page:
    """Return a response's page.

    A page past a limit reads as empty, with a warning, so that the caller's crawl goes on.
    """
    if not isinstance(response, Response):
        raise TypeError(f"expected a Scrapy response, not {type(response).__name__}")
    try:
        return page_of(response)
    except PageRefused as refusal:
        logger.warning("Not reading %s: %s", response.url, refusal)
        return Page(Document(response.url))


def _summary(response: Response) -> PageSummary:
    page = readable_page(response)
    return summarize(page, rank_page(page, Options()), Options())


def next_page(response: Response) -> str | None:
    """Return the URL of the next page of the list on this page, if there is one."""
    page = readable_page(response)
    return find_next(page, rank_page(page, Options()).targets)


def main_image(response: Response) -> str | None:
    """Return the URL of the picture that this page is about, at the best size that it names."""
    main = main_picture(_summary(response))
    url = best_named(main.variants) if main else ""
    return url if url and not names_film(url) else None


def main_images(response: Response) -> list[str]:
    """Return the page's own pictures, each at the best size that it names, in page order."""
    urls = (best_named(picture.variants) for picture in own_pictures(_summary(response)))
    return [url for url in dict.fromkeys(urls) if not names_film(url)]
