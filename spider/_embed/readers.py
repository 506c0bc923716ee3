"""Views of a page's reading, as functions of a response."""

import logging

from scrapy.http import Response

from .._extract.lists.choose import rank_page
from .._extract.lists.ranking import Options
from .._extract.next_page import find_next
from .._judgement.reader import read
from .._judgement.reading import Arrival, Reading
from .._originals.order import best_named
from .._page.document import Document, PageRefused
from .._page.page import Page, page_of
from .._page.urls import names_film

logger = logging.getLogger(__name__)


def readable_page(response: Response) -> Page:
    """A page past a limit reads as empty, with a warning, so that the caller's crawl goes on."""
    if not isinstance(response, Response):
        raise TypeError(f"expected a Scrapy response, not {type(response).__name__}")
    try:
        return page_of(response)
    except PageRefused as refusal:
        logger.warning("Not reading %s: %s", response.url, refusal)
        return Page(Document(response.url))


def _reading(response: Response) -> Reading:
    return read(readable_page(response), Options(), Arrival(expects_pictures=True))


def next_page(response: Response) -> str | None:
    """The URL of the next page of the list on this page, if there is one."""
    page = readable_page(response)
    return find_next(page, rank_page(page, Options()).targets)


def main_image(response: Response) -> str | None:
    """The URL of the picture that this page is about, at the best size that it names."""
    main = _reading(response).main
    return main.url if main and not names_film(main.url) else None


def main_images(response: Response) -> list[str]:
    """The page's own pictures, each at the best size that it names, in page order."""
    urls = (best_named(picture.copies) for picture in _reading(response).pictures)
    return [url for url in dict.fromkeys(urls) if not names_film(url)]
