"""Resolving links as a browser does, by the WHATWG URL rules."""

import codecs
import re
from functools import lru_cache
from urllib.parse import quote, unquote

from ada_url import join_url

from .plain_links import plainly_resolved

CAMERA_SUFFIXES = frozenset("3fr arw cr2 cr3 crw dng iiq nef nrw orf pef raf rw2 srw x3f".split())
PICTURE_SUFFIXES = CAMERA_SUFFIXES.union(
    "jpg jpeg jfif png gif webp avif jxl bmp tif tiff heic svg".split()
)
FILM_SUFFIXES = frozenset("mp4 m4v mov webm mkv avi ogv mpg mpeg 3gp wmv flv".split())
LONGEST_URL = 8192
WEB = ("http://", "https://")
_MEDIA_SUFFIXES = PICTURE_SUFFIXES | FILM_SUFFIXES
_PARTS = re.compile(r"[/=?&:;#]")


class Resolver:
    """Turns the links of a page into absolute http(s) URLs without fragments. `base` is normal."""

    def __init__(self, base: str, encoding: str = "utf-8", schemes: tuple[str, ...] = WEB) -> None:
        self._schemes = schemes
        self._base = base = base.partition("#")[0]
        self._origin = origin_of(base) if base.startswith(WEB) else ""
        self._folder = base.partition("?")[0].rpartition("/")[0] + "/"
        name = codecs.lookup(encoding).name
        self._query_encoding = None if name.startswith("utf") else name
        self._known: dict[str, str | None] = {"": base if base.startswith(schemes) else None}

    def against(self, base: str) -> "Resolver":
        """Return a resolver for another base, which takes the same schemes."""
        return Resolver(base, schemes=self._schemes)

    def __call__(self, href: str) -> str | None:
        url = plainly_resolved(href, self._origin, self._folder) if self._origin else None
        if url is None:
            href = "" if href.startswith("#") else href
            if href not in self._known:
                self._known[href] = self._resolve(href)
            url = self._known[href]
        return url if url and len(url) <= LONGEST_URL else None

    def _resolve(self, href: str) -> str | None:
        if href.startswith(("javascript:", "mailto:")):
            return None
        if self._query_encoding and not href.isascii():
            path, mark, query = href.partition("?")
            href = path + mark + _in_page_encoding(query, self._query_encoding)
        return _joined(self._base, href, self._schemes).partition("#")[0] or None


def _joined(base: str, href: str, schemes: tuple[str, ...]) -> str:
    try:
        url: str = join_url(base, href)
    except ValueError:
        return ""
    return url if url.startswith(schemes) else ""


def _in_page_encoding(query: str, encoding: str) -> str:
    """Escape a query as a browser does.

    Paths are always UTF-8, but a query is sent in the page's own encoding.
    """

    def escaped(character: re.Match[str]) -> str:
        try:
            return quote(character[0].encode(encoding), safe="@[\\]^`{|}")
        except UnicodeEncodeError:
            return f"%26%23{ord(character[0])}%3B"

    return re.sub(r"[^\0-\x7f]", escaped, query)


def absolute(url: str, schemes: tuple[str, ...] = WEB) -> str | None:
    """Return the normal form of a complete http(s) URL, or None."""
    plain = url.startswith(WEB) and plainly_resolved(url, "", "")
    return plain or _joined(url, url, schemes).partition("#")[0] or None


def route_of(url: str) -> str:
    """Return a fragment such as `#/albums/sea`, by which a script tells its pages apart, or ""."""
    fragment = url.partition("#")[2]
    return f"#{fragment}" if fragment.startswith(("/", "!")) and fragment.strip("/!") else ""


def origin_of(url: str) -> str:
    return "/".join(url.split("/", 3)[:3])


@lru_cache(maxsize=1024)
def split(url: str) -> tuple[str, str, str]:
    """Return the host with its port, the path and the query of a normal URL."""
    address, _, query = url.partition("?")
    host, slash, path = address.partition("//")[2].partition("/")
    return host.rpartition("@")[2], slash + path, query


@lru_cache(maxsize=256)
def site_of(url: str) -> str:
    host = split(url)[0]
    return (host if host.endswith("]") else host.rsplit(":", 1)[0]).removeprefix("www.")


def on_site(url: str, site: str) -> bool:
    host = site_of(url)
    return host == site or host.endswith("." + site)


@lru_cache(maxsize=4096)
def file_name(url: str) -> str:
    """Return the picture or film that ends the path, or else that the query names, or ""."""
    path, _, query = url[:LONGEST_URL].partition("#")[0].partition("?")
    last = _PARTS.split(unquote(path.rpartition("/")[2].partition(";")[0]))[-1]
    for name in (last, *reversed(_PARTS.split(unquote(query)))):
        stem, _, suffix = name.replace("@", ".").rpartition(".")
        if suffix.lower() in _MEDIA_SUFFIXES and stem.strip("."):
            return name
    return ""


def names_media(url: str) -> bool:
    """Return whether the URL names a picture or a film. Only the bytes can say that it is one."""
    return len(url) <= LONGEST_URL and "\n" not in url and file_name(url) != ""


def names_film(url: str) -> bool:
    return suffix_of(file_name(url)) in FILM_SUFFIXES


def names_gif(url: str) -> bool:
    return suffix_of(file_name(url)) == "gif"


def suffix_of(name: str) -> str:
    return name.rpartition(".")[2].lower() if "." in name else ""


@lru_cache(maxsize=1024)
def stem_of(url: str) -> str:
    """Return the last name in the path that says something, without its suffix."""
    names = [unquote(name) for name in split(url)[1].split("/") if name]
    stems = [re.sub(r"(?<=.)\.\w{2,5}$", "", name) for name in names]
    if len(stems) > 1 and stems[-1].lower() in ("index", "default"):
        stems.pop()
    return stems[-1] if stems else ""
