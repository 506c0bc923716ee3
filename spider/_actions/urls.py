"""What a URL alone says of itself: that it acts, or that it plainly shows something."""

import re
from collections.abc import Container
from functools import lru_cache
from urllib.parse import parse_qsl, unquote, unquote_plus
from zlib import crc32

from .._page import links, words
from .._page.action_words import ADMINISTRATION, COMMAND_KEYS, VIEWING, Says, says
from .._page.outline import words_of
from .._page.urls import names_media, split, suffix_of

_STATIC = ("html", "htm", "json", "js", "xml")
_LONGEST_VALUE = 60
_VARYING = re.compile(r"\b(?:[a-f\d]{1,2}(?=/)|[a-f\d]{8}[a-f\d-]*\b)|\d+", re.A)


@lru_cache(maxsize=4096)
def parts_of(url: str) -> tuple[str, ...]:
    """Return a URL's folders, keys and values, less a file's name, a sort order and a search."""
    _, path, query = split(url)
    names = [unquote(name) for name in re.split("[/;]", path) if name]
    after = ["", *names]
    parts = [
        name
        for name, before in zip(names, after, strict=False)
        if before.lower() not in words.SELECTING and name.lower() not in words.SORTING
    ]
    for pair in filter(None, re.split("[&;]", query)):
        key, _, value = map(unquote_plus, pair.partition("="))
        if not words.has(words.SELECTING, key):
            parts += [*key.split("/"), *(value.split("/") if len(value) < _LONGEST_VALUE else ())]
    return tuple(part for part in parts if not (part.isdigit() or names_media(part)) and part)


def signs_in(url: str, harmless: Container[str]) -> dict[str, Says]:
    return {part: said for part in parts_of(url) if (said := says(part)) and part not in harmless}


def commands(url: str, page_url: str) -> bool:
    """Return True if a URL holds a command.

    What the page's own URL holds is the name of a place.
    """
    return Says.COMMAND in signs_in(url, parts_of(page_url)).values()


def asks_to_do(url: str) -> bool:
    """Return whether a parameter such as `action` names anything but viewing."""
    asked = (value for key, value in parse_qsl(split(url)[2]) if key.lower() in COMMAND_KEYS)
    return any(not VIEWING.issuperset(words_of(value)) for value in asked)


def is_unfit_for_a_guess(url: str, page_url: str) -> bool:
    """Return True if a URL asks to do something, or leads into a site's administration."""
    folders = set(split(url)[1].lower().split("/")) - set(split(page_url)[1].lower().split("/"))
    return asks_to_do(url) or not ADMINISTRATION.isdisjoint(folders)


def plainly_views(url: str, page_url: str) -> bool:
    if asks_to_do(url) or commands(url, page_url):
        return False
    _, path, query = split(url)
    names = [name for name in path.split("/") if any(map(str.isalpha, name))] or [""]
    if names_media(path) or suffix_of(names[-1]) in _STATIC:
        return True
    last = words_of(names[-1].partition(".")[0])
    is_named_so = bool(last) and last[-1] in VIEWING and last[0] in VIEWING
    is_album = links.names_album(url) and words.has(words.ALBUM_URL, query)
    return is_named_so or is_album or (not query and links.is_child(url, page_url))


def mark_of(url: str) -> int:
    """Return a number by which an action is known again, as its URL may hold a secret."""
    return crc32(links.without_session(url).encode(errors="replace"))


def form_of(url: str) -> str:
    """Return what URLs of one kind have in common: all but numbers, hashes and a file's name."""
    host, path, query = split(links.without_session(url))
    folder, _, name = path.rpartition("/")
    return host + _VARYING.sub("0", f"{folder}/{'*' if names_media(name) else name}?{query}")
