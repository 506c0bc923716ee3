"""How a link stands to the page that it is on."""

import re
from urllib.parse import unquote

from . import words
from .outline import words_of
from .series import counter
from .shapes import Shape
from .urls import names_media, on_site, site_of, split, stem_of, suffix_of

_TIME = re.compile(r"=\d[\dTZ:.-]{9,25}$")
_LEAST_OFFSET = 10
_JOINTS = ("/", ":", "-", "_")


def is_document(url: str) -> bool:
    return suffix_of(split(url)[1].rpartition("/")[2]) in words.DOCUMENTS


def is_home(url: str) -> bool:
    return counter(url)[0] == f"{split(url)[0]}?"


def is_front_page(url: str) -> bool:
    """Return True for a site's home page itself.

    `/?p=7` may be the home's seventh page, but just as well a post.
    """
    return is_home(url) and is_first_page(url)


def is_offsite(url: str, page_url: str) -> bool:
    return not on_site(url, site_of(page_url))


def same_list(one: str, other: str) -> bool:
    """Return True if two URLs differ by no more than a page counter and a session id."""
    return counter(without_session(one))[0] == counter(without_session(other))[0]


def is_first_page(url: str) -> bool:
    return (counter(url)[1] or 0) <= 1


def starts_within(url: str, count: int) -> bool:
    """Return whether a page counts an offset into its own links, as where each holds the list,
    hidden.
    """
    return _LEAST_OFFSET <= (counter(url)[1] or 0) < count and "page" not in url.lower()


def lies_below(url: str, page_url: str, joints: tuple[str, ...] = _JOINTS) -> bool:
    """Return whether the path, or a path in the query, goes on from the page's.

    Nothing is below `/`.
    """
    (own, _, own_query), (path, _, query) = (
        unquote(counter(address)[0]).partition("?") for address in (page_url, url)
    )
    if own_query:
        return path == own and any(
            pair.startswith(f"{own_pair}{joint}")
            for own_pair in own_query.split("&")
            for pair in query.split("&")
            for joint in ("/", ":")
        )
    own = re.sub(r"/index[^/]*$", "", own)
    return "/" in own and path.startswith(own) and path[len(own) : len(own) + 1] in joints


def is_child(url: str, page_url: str) -> bool:
    steps = (unquote(counter(address)[0]).count("/") for address in (url, page_url))
    return lies_below(url, page_url, ("/",)) and next(steps) - next(steps) <= 1


def lies_above(url: str, page_url: str) -> bool:
    return is_front_page(url) or lies_below(page_url, url, ("/",))


def is_peer(url: str, page_url: str) -> bool:
    """Return True if a URL is of the same kind as the page's.

    `photo1.html` is like `photo2.html`, but not like `album1.html` or `harbour.html`.
    """
    return _likeness(url) == _likeness(page_url) and not lies_below(url, page_url)


def _likeness(url: str) -> tuple[object, ...]:
    shape, stem = Shape(url), stem_of(url)
    letters = re.sub(r"\d+", "", stem)
    is_title = letters == stem or shape.words >= 2 or shape.picture
    return shape.outline, shape.folders[:1], None if is_title else letters


def _last_words(url: str) -> list[str]:
    path, query = split(url)[1:]
    return words_of("/".join([*path.strip("/").split("/")[-2:], query]))


def names_album(url: str) -> bool:
    return not words.ALBUM_URL.isdisjoint(_last_words(url)) and not names_item(url)


def names_item(url: str) -> bool:
    """Return True for a URL like `/photo/7`, `view.php?pid=7` or a page named after its file."""
    path, query = split(url)[1:]
    said = set(_last_words(url)) - (words.COUNTERS - {"pid"}).intersection(words_of(query))
    has_number = any(map(str.isdigit, path + query)) and "page" not in said
    return names_media(url) or (has_number and not words.ITEM_URL.isdisjoint(said))


def without_session(url: str) -> str:
    """Return a URL less the session ids and signatures that a site makes anew for each visit."""
    address, _, query = re.sub(r"(?i);jsessionid=[^?/]*", "", url).partition("?")
    kept = [pair for pair in query.split("&") if pair and not _is_session(*pair.split("=", 1))]
    return f"{address}?{'&'.join(kept)}" if kept else address


def differ_in_time(one: str, other: str) -> bool:
    pairs, other_pairs = (set(split(url)[2].split("&")) for url in (one, other))
    return any(_TIME.search(pair) for pair in pairs ^ other_pairs)


def _is_session(key: str, value: str = "") -> bool:
    is_opaque = len(value) >= 10 and any(map(str.isdigit, value))
    return is_opaque and (key.lower() in words.SESSION or words.has(words.SESSION, key))
