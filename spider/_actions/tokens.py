"""A page's anti-forgery tokens. A site asks for one only where a request changes something.

A token is known by its value, whatever its name. The id of a picture looks just the same, so a
value is a token unless something shows that it says which picture, album or page is meant.
"""

import re
from collections import Counter
from functools import cached_property, lru_cache
from itertools import pairwise
from urllib.parse import unquote

from .._page import links, words
from .._page.action_words import FORGERY_KEY, ID_KEYS, IDENTIFIED, PAGING, SESSION_KEY
from .._page.page import Page
from .._page.urls import names_media, split
from . import token_values
from .token_values import Names, is_named_as_token, looks_generated
from .urls import form_of

_PIECE = re.compile(r"\w{6,}")
_NEARLY_ALL = 0.75
_MOST_TOKENS = 20


def may_all_bear_token(urls: list[str]) -> bool:
    """Return True if some URLs share a piece that may be a token."""
    rests = [unquote(url).split("/", 3)[-1] for url in urls]
    shared = set(_PIECE.findall(rests[0])).intersection(*map(_PIECE.findall, rests))
    return bool(FORGERY_KEY.search(rests[0])) or any(map(str.isdigit, "".join(shared)))


class Tokens:
    """Tells which URLs bear a token of one page, or of the site's pages before it."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self.earlier: Names = {}
        self._is_harmless: dict[str, bool] = {}
        self._met: Names = {}  # the tokens of scripts that some URL has borne

    def borne_by(self, url: str) -> bool:
        """Return True if a URL bears a token."""
        _, path, query = split(url)
        if not query and len(path) < 10:
            return False
        text = unquote(f"{path}?{query}")
        borne = [token for token in self._named if token in text]
        if query and FORGERY_KEY.search(query):
            borne += [value for key, value in _pairs(query) if value and FORGERY_KEY.search(key)]
        borne += [value for place, value in _generated_in(url) if self._is_token(place, value)]
        return not all(map(self._opens_all, borne))

    def for_later_pages(self) -> Names:
        """Return the tokens to look for on the site's other pages, which need not declare them."""
        found = {token: {"token"} for token in self._named if token not in self.earlier}
        for value, names in (*self._in_fields.items(), *self._met.items()):
            if len(found) < _MOST_TOKENS and not self._is_named_as_id(names):
                found.setdefault(value, names)
        return {value: names for value, names in found.items() if not self._is_shown(value)}

    @cached_property
    def _in_fields(self) -> Names:
        return token_values.in_fields(self._page.document)

    @cached_property
    def _in_scripts(self) -> Names:
        return token_values.in_scripts(self._page.document)

    @cached_property
    def _named(self) -> list[str]:
        """The values that are called tokens. These count in any part of a URL."""
        found = [
            value
            for value, names in (*self._in_fields.items(), *self.earlier.items())
            if any(is_named_as_token(name, value) and not _is_for_paging(name) for name in names)
        ]
        found[_MOST_TOKENS:_MOST_TOKENS] = token_values.named_in_scripts(self._page.document)
        return list(dict.fromkeys(found))[: 2 * _MOST_TOKENS]

    def _is_token(self, place: str, value: str) -> bool:
        """Return True if the page holds a URL's generated value, and nothing shows it as an id."""
        if _says_id(place):
            return False
        if names := self._in_fields.get(value):
            return not self._is_named_as_id(names)
        if self._values_in_place[place] > 1:  # each item has its own
            return False
        if not (names := self.earlier.get(value) or self._in_scripts.get(value)):
            return False
        if self._is_named_as_id(names) or self._has_namesakes(names):
            return False
        self._met[value] = names
        return True

    def _is_named_as_id(self, names: set[str]) -> bool:
        """Return True if a name says what its value identifies, or if many fields bear it."""
        return any(_says_id(name) or self._uses_in_fields[name] > 1 for name in names)

    def _has_namesakes(self, names: set[str]) -> bool:
        return any(name and self._uses_in_scripts[name] > 1 for name in names)

    @cached_property
    def _uses_in_fields(self) -> Counter[str]:
        return Counter(name for names in self._in_fields.values() for name in names)

    @cached_property
    def _uses_in_scripts(self) -> Counter[str]:
        return Counter(name for names in self._in_scripts.values() for name in names)

    @cached_property
    def _values_in_place(self) -> Counter[str]:
        found = {pair for url in self._page.anchors_to for pair in _generated_in(url)}
        return Counter(place for place, _ in found)

    def _is_shown(self, value: str) -> bool:
        """Return True if the page or a picture on display bears a value, as a browser sends it."""
        page = self._page
        return value in unquote(page.url) or any(
            value in unquote(source) and page.displays(node)
            for node, source in page.pictures.items()
        )

    @cached_property
    def _values_of_pictures(self) -> set[str]:
        page = self._page
        shown = (source for node, source in page.pictures.items() if page.displays(node))
        return {value for source in shown for _, value in _pairs(source.partition("?")[2])}

    @cached_property
    def _own_links(self) -> dict[str, str]:
        """One link of each form, of those that lead to the site's other pages."""
        page = self._page
        return {
            form_of(url): unquote(url)
            for url in page.anchors_to
            if url != page.url and not (links.is_offsite(url, page.url) or names_media(url))
        }

    def _opens_all(self, token: str) -> bool:
        """Return True if the page, its pictures or all its links bear a value, as a session id."""
        if token not in self._is_harmless:
            if len(self._is_harmless) > 2 * _MOST_TOKENS:  # searching for each would be quadratic
                return token in self._values_of_pictures
            bearers = sum(token in url for url in self._own_links.values())
            self._is_harmless[token] = (
                self._is_shown(token)
                or bearers >= max(_NEARLY_ALL * len(self._own_links), 3)
                or self._is_session_id(token)
            )
        return self._is_harmless[token]

    def _is_session_id(self, value: str) -> bool:
        """Return True for a value that is called so, and that a thumbnail's link bears.

        A server that has had no cookie yet puts the id into each relative link, and into no other.
        """
        page = self._page
        return any(
            SESSION_KEY.fullmatch(place) and each == value and page.first_picture(anchor.node)
            for anchor in page.anchors
            if value in anchor.url
            for place, each in _generated_in(anchor.url)
        )


def _says_id(name: str) -> bool:
    """Return True if a name, or a place in a URL, is that of an id or of a paging cursor."""
    return words.has(IDENTIFIED | PAGING, name) or name.lower() in ID_KEYS


def _is_for_paging(name: str) -> bool:
    return words.has(PAGING, name) and not FORGERY_KEY.search(name)


def _pairs(query: str) -> list[tuple[str, str]]:
    """Return the keys and values of a query. Some forums part them by `;`."""
    pairs = (pair.partition("=") for pair in re.split("[&;]", query) if pair)
    return [(unquote(key), unquote(value)) for key, _, value in pairs]


@lru_cache(maxsize=1024)
def _generated_in(url: str) -> list[tuple[str, str]]:
    """Return a URL's generated values, each after its place: its key, or the folder before it.

    The only value of a query belongs to the path's last name too, as in `view.php?i=7f3a9c1e`.
    """
    _, path, query = split(url)
    path, _, parameters = path.partition(";")
    names = [unquote(name) for name in path.split("/")]
    pairs = _pairs(f"{parameters};{query}") if parameters or query else []
    keys = [key for key, _ in pairs]  # a token may be one
    shows_one = len(pairs) == 1 and words.has(words.ITEM_URL | words.DOWNLOAD, names[-1])
    if shows_one and not SESSION_KEY.fullmatch(pairs[0][0]) and pairs[0][0] not in ID_KEYS:
        pairs = [(f"{names[-1]} {pairs[0][0]}", pairs[0][1] or keys[0])]
    if not names_media(path):  # a file's folders say where it lies
        pairs += pairwise(names)
    values = [*pairs, *(("", key) for key in keys if all(key != value for _, value in pairs))]
    return [(place, value) for place, value in values if len(value) > 7 and looks_generated(value)]
