"""Noticing that a site has not taken the user's cookies for a login."""

from collections import Counter
from collections.abc import Awaitable, Callable

from scrapy.http import Response
from scrapy.settings import BaseSettings

from .._extract.session import Visitor, visitor_of
from .._extract.summary import PageSummary
from .._network.logins import COOKIES_WERE, REPLACED, SENT_AS_SESSION
from .._originals.order import best_named
from .._page.links import without_session
from .._page.page import page_of
from .._page.urls import site_of
from .._storage import notes
from .._storage.entry import Fetch
from . import reasons
from .frontier import Frontier
from .replies import Ask, Cause, Failure
from .requests import AsGuest

Read = Callable[[Response], Awaitable[PageSummary | Failure]]
_REFUSALS = "logins refused"  # as all workers count them
_MOST_CHECKS = 2  # of a site's pages


class LoginCheck:
    """Asks for a page again as a guest if it looks like a guest's, and reports it if it is."""

    def __init__(self, settings: BaseSettings, frontier: Frontier, ask: Ask) -> None:
        self._frontier, self._ask = frontier, ask
        self._has_cookie_file = bool(settings["GALLERY_COOKIES"])
        self._checks: Counter[str] = Counter()

    async def check(self, response: Response, page: PageSummary, read: Read) -> None:
        """Look at a page that has come. Any page may be the first after a session's end."""
        fetch: Fetch = response.meta["gallery_fetch"]
        cookies, site = response.meta.get(COOKIES_WERE), site_of(page.url)
        summary, is_start = self._frontier.summary, fetch.url == fetch.entry.root
        if is_start and self._has_cookie_file and not cookies:
            summary.remark(reasons.NO_COOKIE_SENT.format(site))
        is_in_doubt = cookies == REPLACED or (is_start and cookies == SENT_AS_SESSION)
        if not is_in_doubt or page.obstacle or self._checks[site] >= _MOST_CHECKS:
            return
        visitor = visitor_of(page_of(response))
        is_unexplained = visitor is Visitor.UNKNOWN and is_start and cookies == REPLACED
        if not (visitor is Visitor.GUEST or is_unexplained):
            return
        self._checks[site] += 1
        if await self._guest_gets_less(fetch, page, read):
            self._checks[site] += _MOST_CHECKS * (visitor is Visitor.GUEST)  # all are offered it
        elif is_unexplained:
            summary.remark(reasons.COOKIE_REPLACED)
        elif not summary.reasons[reasons.LOGIN_REFUSED] or is_start:
            self._checks[site] = _MOST_CHECKS
            summary.note_failure("logins_refused", reasons.LOGIN_REFUSED, page.url)
            self._frontier.run.count(_REFUSALS, 1)
            self._frontier.ledger.set_note(notes.login_refused(fetch.entry.root), "1")

    async def _guest_gets_less(self, fetch: Fetch, page: PageSummary, read: Read) -> bool:
        reply = await self._ask(AsGuest(fetch.entry, 1, fetch.url, fetch.page))
        other = await read(reply) if isinstance(reply, Response) else reply
        if not isinstance(other, PageSummary):
            return not isinstance(other, Failure) or other.cause is not Cause.TEMPORARY
        counts = zip(_counts(page), _counts(other), strict=True)
        return bool(_listed(page) - _listed(other)) or any(own > less for own, less in counts)


def forget_refusals(frontier: Frontier, roots: list[str]) -> None:
    """Note, at the end of a whole run, that the store holds no guest's copies any more."""
    if frontier.revisits and not frontier.run.count(_REFUSALS):
        for name in filter(frontier.ledger.note, map(notes.login_refused, roots)):
            frontier.ledger.set_note(name, "")


def _counts(page: PageSummary) -> tuple[float, ...]:
    originals = sum("offers_original" in picture.features for picture in page.pictures)
    shown = page.features.get("content_pictures", 0)
    return shown, originals, page.stated_count, bool(page.next_page), not page.obstacle


def _listed(page: PageSummary) -> set[str]:
    """Return the URLs of a page's main list. A box of random pictures would always differ."""
    urls = [link.url for link in page.links if "in_dominant_cluster" in link.features]
    urls += [best_named(p.variants) for p in page.pictures if "in_dominant_cluster" in p.features]
    return set(map(without_session, urls))
