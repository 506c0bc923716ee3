"""The tokens of a site's earlier pages. A page may use one in its links, and not declare it."""

from collections.abc import Iterator
from contextlib import contextmanager

from .._page.page import Page
from .._page.urls import site_of
from .signs import actions_of
from .token_values import Names

_MOST_SITES, _MOST_TOKENS = 1000, 30


class SiteTokens:
    """Hands the latest tokens of each site on from page to page. They are kept in memory only."""

    def __init__(self) -> None:
        self._of_site: dict[str, Names] = {}

    @contextmanager
    def known_on(self, page: Page) -> Iterator[None]:
        """Let a page be read with its site's tokens, and then note its own."""
        site, tokens = site_of(page.url), actions_of(page).tokens
        tokens.earlier = self._of_site.get(site, {})
        yield
        if own := tokens.for_later_pages():
            older = [pair for pair in self._of_site.pop(site, {}).items() if pair[0] not in own]
            self._of_site[site] = dict([*own.items(), *older][:_MOST_TOKENS])
            for oldest in list(self._of_site)[:-_MOST_SITES]:
                self._of_site.pop(oldest, None)
