"""Whether what a guest has got means that a member may get more."""

from typing import NamedTuple

from scrapy.http import Response

from .._extract.obstacles import asks_for_login, shows_pictures
from .._files.formats import format_of
from .._page import links
from .._page.document import PageRefused, is_readable
from .._page.page import Page, page_of
from .._page.spellings import is_sent_away
from .._page.urls import names_media


class Asked(NamedTuple):
    """What a guest has asked for."""

    url: str
    page: str  # that names it
    is_file: bool


def member_may_get_more(asked: Asked, response: Response) -> bool:
    """Return True if a guest was shown pictures, or something in the content's place.

    What shows a guest pictures is no action. Some sites deny that a member's file is there.
    """
    status, is_redirected = response.status, response.url != asked.url
    if format_of(response.body) and status == 200:
        return True
    if status in (401, 402, 403) or (status == 404 and names_media(asked.url)):
        return True
    if is_redirected and was_turned_away(asked, response.url):
        return True
    if not is_redirected and (has_pictures(response) or (asked.is_file and status == 200)):
        return True
    return bool((page := page_in(response)) and asks_for_login(page))


def was_turned_away(asked: Asked, sent_to: str) -> bool:
    """Return True if a redirect has given a guest another page in place of the one asked for.

    A link that only leads back to its own page has more likely done something.
    """
    if asked.is_file:
        return True
    leads_back = sent_to == asked.page and not links.is_front_page(sent_to)
    return is_sent_away(asked.url, sent_to) and not leads_back


def has_pictures(response: Response) -> bool:
    """Return True for a picture, and for a page or a data file that shows some."""
    if response.status != 200:
        return False
    return bool(format_of(response.body) or ((page := page_in(response)) and shows_pictures(page)))


def page_in(response: Response) -> Page | None:
    """Return a response's page, or None if it is none or is past a limit."""
    try:
        return page_of(response) if is_readable(response) else None
    except PageRefused:
        return None
