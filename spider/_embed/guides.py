"""Memory of what won on recent pages, to guide the pages that follow them."""

from scrapy.http import Response
from scrapy.utils.datatypes import LocalCache

from .._extract.lists.ranking import Ranking
from .._page.series import same_series


class Guides:
    def __init__(self) -> None:
        self._winners: LocalCache[str, tuple[str, ...]] = LocalCache(1000)

    def remember(self, response: Response, ranking: Ranking) -> None:
        if ranking.winner:
            self._winners[response.url] = ranking.winner.signature

    def for_page(self, response: Response) -> tuple[str, ...] | None:
        """Return what won on the page that led here, if the two are pages of one list."""
        if response.request is None:
            return None
        referer = (response.request.headers.get("Referer") or b"").decode("latin-1")
        guide = self._winners.get(referer)
        return guide if guide and same_series(referer, response.url) else None
