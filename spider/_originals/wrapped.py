"""The URL that stands inside a resizer's: plain, quoted, in base64, or less its scheme."""

import re
from base64 import urlsafe_b64decode
from urllib.parse import unquote

from .._page.urls import absolute, names_media, split
from .sizes import behind_proxy, stated_width

_PLAIN = re.compile(r"(https?):/{1,2}(?=\w)")
_BASE64 = re.compile(r"aHR0c[\w+/-]+")  # "http"
_HOST = re.compile(
    r"/((?:[a-z\d-]{1,63}\.){1,5}(?!(?:php|aspx?|ashx|jsp|cgi|html?)/)"
    r"(?:[a-z]{2,12}|\d{1,3})(?::\d{2,5})?)/"
)


def inner_url(url: str) -> str | None:
    _, path, query = split(url)
    values = [unquote(pair.partition("=")[2]) for pair in query.split("&")]
    found = (_spelt_out(text) or _in_base64(text) for text in (unquote(path), *values))
    return behind_proxy(url) or next(filter(None, found), None) or _after_host(url)


def _spelt_out(text: str) -> str | None:
    found = _PLAIN.search(text)
    return absolute(f"{found[1]}://{text[found.end() :]}") if found else None


def _in_base64(text: str) -> str | None:
    """Return the URL that a text holds in base64.

    A slash may be a digit, or merely break a long line.
    """
    found = _BASE64.search(text)
    for digits in (found[0].replace("/", ""), found[0].partition("/")[0]) if found else ():
        try:
            decoded = urlsafe_b64decode(digits + "==").decode("ascii")
        except ValueError:
            continue
        if decoded.isprintable():
            return absolute(decoded)
    return None


def _after_host(url: str) -> str | None:
    """Return the URL that begins with a host's name inside another's path.

    Any folder may have a dot in its name, so only a URL that states a size has a host there.
    """
    path = split(url)[1]
    found = _HOST.search(path) if names_media(path) else None
    if not found or names_media(found[1]) or not (":" in found[1] or found[1][-1].isalpha()):
        return None
    if not stated_width(url.replace(path[found.start() :], "/")):
        return None
    return absolute(f"{url.partition(':')[0]}:/{path[found.start() :]}")
