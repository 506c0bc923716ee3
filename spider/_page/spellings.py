"""Telling when two URLs may be one page's, and when a redirect has given up on a page."""

import re
from urllib.parse import unquote

from . import links, words
from .series import counter
from .urls import route_of, split

_OPAQUE = re.compile(r"(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{6,}|\d{9,}", re.I | re.A)
_LANDING = re.compile(
    rf"(?:/(?:{words.LANGUAGES})(?:[-_][a-z]{{2}})?)?(?:/(?:home|index|default|start)(?:\.\w+)?)?/?",
    re.I,
)


def spelling_of(url: str) -> str:
    """Return what the usual spellings of a list's first page have in common.

    That is less the scheme, `www.`, an index file, the number 1 and what only tracks the visitor.
    """
    address, _, query = url.partition("#")[0].partition("?")
    pairs = [pair for pair in query.split("&") if not words.TRACKING.match(pair)]
    page, number = counter(f"{address.partition(';')[0]}?{'&'.join(pairs)}")
    later_page = f" {number}" if number and number > 1 else ""
    return unquote(page).removeprefix("www.") + later_page + route_of(url)


def without_tokens(url: str) -> str:
    """Return a URL's path and query, with a `*` for each part that looks generated.

    Such a part may be a token or the very id, so only the content can say that two are one.
    """
    return _OPAQUE.sub("*", "?".join(split(url)[1:]))


def is_sent_away(asked: str, answered: str) -> bool:
    """Return True if a request has ended on its site's front page or on a list above its page."""
    asked, answered = asked.partition("#")[0], answered.partition("#")[0]  # no server sees a route
    if asked == answered or spelling_of(asked) == spelling_of(answered):
        return False
    (host, path, query), (final_host, final_path, final_query) = split(asked), split(answered)
    if not f".{host.removeprefix('www.')}".endswith(f".{final_host.removeprefix('www.')}"):
        return False  # as a short link or a site that has moved
    names = [*re.findall(r"\d+", f"{path} {query}"), path.rstrip("/").rpartition("/")[2]]
    if any(pair.partition("=")[2] in filter(None, names) for pair in final_query.split("&")):
        return False  # it is still named
    if _LANDING.fullmatch(final_path):
        names_a_page = any(map(str.isdigit, query)) or links.names_album(asked)
        is_another_page = links.names_album(answered) or links.names_item(answered)
        return (names_a_page or not _LANDING.fullmatch(path)) and not is_another_page
    # `/ann/photos` may well be a view of `/ann`, and `/7/coast` another name for `/7`.
    is_view = names[-1].lower() in words.OWN_VIEWS or any(map(str.isdigit, final_path))
    return links.lies_below(asked, answered, ("/",)) and not is_view
