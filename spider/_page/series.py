"""Page numbers in URLs: which URLs are pages of one list, and in what order."""

import re
from functools import lru_cache
from itertools import pairwise

from . import words
from .urls import split

_PATH_COUNTER = re.compile(
    rf"(?:[/_,.-](?:{'|'.join(sorted(words.PATH_COUNTERS))})[/_=-]?|(?<=index)[_-]?)(\d{{1,7}})"
    r"(?=/?$|\.\w+$)",
    re.I,
)
_INDEX = re.compile(r"/?(?:(?<=/)(?:index|default))?(?:\.(?:s?html?|php|aspx?|jsp))?/?$", re.I)
_ADDED_NUMBER = re.compile(r"(?:[/_,.?&-][\w=?/-]{0,12}?)?(\d{1,4})(?:/|\.\w+)?")
_NUMBER = re.compile(r"\d{1,9}")


@lru_cache(maxsize=2048)
def counter(url: str) -> tuple[str, int | None]:
    """Return the URL without its page counter, and the counter's value if it has one."""
    host, path, query = split(url)
    if query.startswith("/"):  # a path, on a server that rewrites no URLs
        inner, _, query = query.partition("&")
        path += inner
    number, kept = None, []
    for pair in filter(None, query.split("&")):
        key, _, value = pair.partition("=")
        if _NUMBER.fullmatch(value) and _counts_pages(key):
            number = int(value)
        else:
            kept.append(pair)
    if number is None and (found := _PATH_COUNTER.search(path)):
        number, path = int(found[1]), path[: found.start()] + path[found.end() :]
    return f"{host}{_INDEX.sub('', path, count=1)}?{'&'.join(sorted(kept))}", number


def _counts_pages(key: str) -> bool:
    is_counter = "page" in key.lower() or key.lower() in words.COUNTERS
    return is_counter and not words.NOT_COUNTERS.search(key)


def same_series(one: str, other: str) -> bool:
    """Return whether two URLs differ only by a page counter, or only in their numbers."""
    return counter(one)[0] == counter(other)[0] or step(one, other) is not None


def counts_down(urls: list[str]) -> bool:
    """Return whether the numbers in a list's URLs fall, as ids and dates do when the newest is
    first.
    """
    numbers = [
        [int(number) for number in _NUMBER.findall("?".join(split(url)[1:]))] for url in urls
    ]
    falls = sum(after < before for before, after in pairwise(numbers))
    return len(urls) > 2 and falls >= 0.9 * (len(urls) - 1)


def step(page_url: str, url: str) -> int | None:
    """Return by how much one number in a URL has moved, if nothing else differs.

    A number that the page's own URL lacks at its end, as `list.html` to `list2.html`, was 1.
    """
    if _NUMBER.split(page_url) == _NUMBER.split(url):
        pairs = zip(_NUMBER.findall(page_url), _NUMBER.findall(url), strict=True)
        moves = [int(after) - int(before) for before, after in pairs if after != before]
        return moves[0] if len(moves) == 1 else None
    stem = _INDEX.sub("", page_url, count=1)
    added = _ADDED_NUMBER.fullmatch(url, len(stem)) if url.startswith(stem) else None
    return max(int(added[1]) - 1, 1) if added else None
