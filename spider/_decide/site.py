"""The evidence across a site's pages: what many pages share, and what the taken ones hold."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from urllib.parse import unquote

from .._extract.summary import BOILERPLATE, PageSummary, Picture
from .._originals.order import best_named
from .._originals.sizes import bare_name
from .._page.links import without_session
from .._page.urls import names_media
from .candidates import LinkCandidate

_INDEX = re.compile(r"(?:/(?:index|default)\.(?:s?html?|php|aspx?))?/?(?=\?|$)", re.I)
_ON_MANY_PAGES = 0.4
_MOST_BESIDE, _FAILURES = 200, 3


@lru_cache(maxsize=4096)
def page_key(url: str) -> str:
    """Return what the usual spellings of one page's URL have in common."""
    lasting = without_session(url)
    if not any(map(str.isdigit, lasting.rpartition("/")[2])):
        lasting = url  # with no id left, what looks like a session may be the page's name
    address = unquote(lasting).partition("://")[2].removeprefix("www.")
    return _INDEX.sub("", address, count=1)


def folder_of(url: str) -> str:
    return url.partition("?")[0].rpartition("/")[0]


def url_of(picture: Picture) -> str:
    """Return the URL by which a picture is known and measured."""
    return best_named(picture.variants)


def is_tile(picture: Picture) -> bool:
    """Return True if a picture leads to a page."""
    return bool(picture.link) and not names_media(picture.link)


class Counts:
    """Counts texts by their hashes, as a large site has many long URLs."""

    def __init__(self) -> None:
        self._counts: dict[int, int] = {}

    def add(self, text: str) -> None:
        self._counts[hash(text)] = self[text] + 1

    def __getitem__(self, text: str) -> int:
        return self._counts.get(hash(text), 0)


class Site:
    """What one walk has seen so far."""

    def __init__(self, start: PageSummary) -> None:
        self.start = start
        self.pages_read = self.pages_taken = 0
        self.is_read_out = False  # no link is left to decide
        # On how many pages each picture and each link stands.
        self.pictures_on_read, self.pictures_on_taken = Counts(), Counts()
        self.links_on_read, self.links_on_taken = Counts(), Counts()
        self.names_on_taken = Counts()  # of pictures, less their sizes
        self.is_taken = Counts()  # by page key
        self.is_streamed, self.streamed = Counts(), 0  # pages that were taken unread
        self.is_dropped = Counts()  # by page key: a link to it was dropped by the user
        self.taken_files = Counts()  # by their URLs, and by those less their sizes
        self.hosts_of_taken: set[str] = set()  # files
        self.actions: set[int] = set()  # the marks of those on the pages that were read
        self.losses = 0  # taken links whose pages could not be had
        self.leading_to: dict[str, LinkCandidate] = {}  # by page key: the link last decided
        self.likely_pictures = 0  # that are taken, or will probably be
        self.taken_in_group = Counter[str]()
        self.answers_in_group, self.failures_in_group = Counter[str](), Counter[str]()
        self.folders, self.parent_folders = Counter[str](), Counter[str]()  # of taken pictures
        self.beside_start: set[str] = set()  # page keys
        self.picture_groups: set[str] = set()
        self._first_urls: dict[int, str] = {}  # by a hash of the content

    def note_read(self, page: PageSummary) -> PageSummary:
        """Count what a page names and return it, by its first URL if it was taken before."""
        urls = list(map(url_of, page.pictures))
        urls += [link.url for link in page.links if BOILERPLATE.isdisjoint(link.features)]
        content = hash(
            (page.title, page.counts_pages and page.next_page, page.features.get("prose"), *urls)
        )
        first_url = self._first_urls.setdefault(content, page.url) if urls else page.url
        if first_url != page.url and self.is_taken[page_key(first_url)]:
            return replace(page, url=first_url)
        self.pages_read += 1
        self.actions.update(page.actions)
        self._note_neighbours_of_start(page)
        for url in {url_of(picture) for picture in page.pictures}:
            self.pictures_on_read.add(url)
        for key in {page_key(link.url) for link in page.links}:
            self.links_on_read.add(key)
        return page

    def _note_neighbours_of_start(self, page: PageSummary) -> None:
        """Note the pages that a list names together with the start, as its parent's list does."""
        start = page_key(self.start.url)
        to_start = next((link for link in page.links if page_key(link.url) == start), None)
        if to_start and "in_dominant_cluster" in to_start.features and not self.beside_start:
            listed = (link for link in page.links if link.group == to_start.group)
            self.beside_start.update(page_key(link.url) for link in islice(listed, _MOST_BESIDE))

    def note_taken(self, page: PageSummary) -> None:
        """Count what a taken page names."""
        self.pages_taken += 1
        self.is_taken.add(page_key(page.url))
        for url in {url_of(picture) for picture in page.pictures}:
            self.pictures_on_taken.add(url)
        for key in {page_key(link.url) for link in page.links}:
            self.links_on_taken.add(key)
        for picture in self.own_pictures(page):
            folder = folder_of(url_of(picture))
            self.folders[folder] += 1
            self.names_on_taken.add(bare_name(url_of(picture)))
            self.parent_folders[folder_of(folder)] += 1
            self.picture_groups.add(picture.group)

    def is_hopeless(self, group: str) -> bool:
        """Return True if several links of a group have failed, and none has given a page."""
        return self.failures_in_group[group] >= _FAILURES and not self.answers_in_group[group]

    def own_pictures(self, page: PageSummary) -> list[Picture]:
        """Return a page's pictures, less those that stand on many pages."""
        most = max(2, _ON_MANY_PAGES * self.pages_read)
        return [p for p in page.pictures if self.pictures_on_read[url_of(p)] <= most]

    def new_pictures(self, page: PageSummary) -> list[Picture]:
        """Return a page's own pictures that no taken page has."""
        return [p for p in self.own_pictures(page) if not self.pictures_on_taken[url_of(p)]]
