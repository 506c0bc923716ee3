"""A gallery's latest probed pages, so that no redirect and no other walk requests one again."""

from collections import OrderedDict

from .._extract.summary import PageSummary

_MOST_MEMBERS = 8000  # links and pictures, of all the pages together
_OF_A_PAGE = 20  # as which the rest of a summary counts


class RecentPages:
    """Holds summaries by the URLs that were asked for, and by those that they came from."""

    def __init__(self) -> None:
        self._pages: OrderedDict[str, PageSummary] = OrderedDict()
        self._members = 0

    def __contains__(self, url: object) -> bool:
        return url in self._pages

    def get(self, url: str) -> PageSummary | None:
        return self._pages.get(url)

    def add(self, url: str, page: PageSummary) -> None:
        """Remember a page, and forget the oldest ones that leave it no room."""
        for name in (url,) if page.is_data or page.obstacle else (url, page.url):
            if name not in self._pages:
                self._pages[name] = page
                self._members += _weight(page)
        while self._members > _MOST_MEMBERS:
            self._members -= _weight(self._pages.popitem(last=False)[1])


def _weight(page: PageSummary) -> int:
    return _OF_A_PAGE + len(page.links) + len(page.pictures)
