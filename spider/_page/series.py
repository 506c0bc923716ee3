"""Page numbers in URLs: which URLs are pages of one list, and in what order."""

import re

from .urls import split

_COUNTER_KEY = re.compile(
    r"(?:.*page.*|p|pg|pn|pag|pagina|seite|strona|sayfa|sida|start|offset|from|skip|limitstart|pid)$",
    re.I,
)
_SIZE_KEY = re.compile(r"size|per|limit$|count|_id$|pageid", re.I)
_PATH_COUNTER = re.compile(
    r"(?:[/_,.-](?:page|paged|pagina|seite|strona|sayfa|pg|p)[/_=-]?|(?<=index)[_-]?)(\d{1,7})"
    r"(?=/?$|\.\w+$)",
    re.I,
)
_INDEX = re.compile(r"/?(?:(?<=/)(?:index|default))?(?:\.(?:s?html?|php|aspx?|jsp))?/?$", re.I)
_ADDED_NUMBER = re.compile(r"[/_,.?&-][\w=?/-]{0,12}?(\d{1,4})(?:/|\.\w+)?")
_NUMBER = re.compile(r"\d{1,9}")


def counter(url: str) -> tuple[str, int | None]:
    """The URL without its page counter, and the counter's value if it has one."""
    host, path, query = split(url)
    number, kept = None, []
    for pair in filter(None, query.split("&")):
        key, _, value = pair.partition("=")
        if _NUMBER.fullmatch(value) and _COUNTER_KEY.match(key) and not _SIZE_KEY.search(key):
            number = int(value)
        else:
            kept.append(pair)
    if number is None and (found := _PATH_COUNTER.search(path)):
        number, path = int(found[1]), path[: found.start()] + path[found.end() :]
    return f"{host}{_INDEX.sub('', path, count=1)}?{'&'.join(sorted(kept))}", number


def same_series(one: str, other: str) -> bool:
    """Whether two URLs differ only by a page counter, or only in their numbers."""
    return counter(one)[0] == counter(other)[0] or step(one, other) is not None


def step(page_url: str, url: str) -> int | None:
    """By how much one number in the URL has moved, if nothing else differs.

    A number that the page's own URL lacks at its end, as `list.html` to `list_2.html`, was 1.
    """
    if _NUMBER.split(page_url) == _NUMBER.split(url):
        pairs = zip(_NUMBER.findall(page_url), _NUMBER.findall(url), strict=True)
        moves = [int(after) - int(before) for before, after in pairs if after != before]
        return moves[0] if len(moves) == 1 else None
    stem = _INDEX.sub("", page_url, count=1)
    added = _ADDED_NUMBER.fullmatch(url, len(stem)) if url.startswith(stem) else None
    return max(int(added[1]) - 1, 1) if added else None
