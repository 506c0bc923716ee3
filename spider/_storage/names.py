"""Readable names that are valid on Linux, macOS and Windows, whatever a page says."""

import hashlib
import re
import unicodedata
from urllib.parse import unquote

import regex

from .._page.urls import PICTURE_SUFFIXES, split, stem_of
from .entry import Entry

_LONGEST_SLUG = 60  # bytes
_NOT_IN_NAMES = regex.compile(r"[^\p{L}\p{N}\p{M}_]+")
_UNPRINTABLE = re.compile(r"[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_SUFFIX = re.compile(rf"\.(?:{'|'.join(PICTURE_SUFFIXES)})$", re.I)


def printable(text: str) -> str:
    """Without the characters that steer a terminal or reverse the text around them."""
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def slug(text: str) -> str:
    words = _NOT_IN_NAMES.sub("-", unicodedata.normalize("NFKC", _SUFFIX.sub("", text)))
    return words.strip("-").encode()[:_LONGEST_SLUG].decode(errors="ignore").strip("-")


def gallery_folder(url: str) -> str:
    """The hash tells apart the URLs that read alike, and rules out Windows's reserved names."""
    host, path, _ = split(url)
    place = re.sub(r"(?:/index)?\.\w{3,4}$", "", unquote(path))
    digest = hashlib.sha256(url.encode()).hexdigest()[:8]
    return f"{slug(host.removeprefix('www.') + place)}-{digest}"


def place_of(entry: Entry) -> str:
    """The path of a target's picture without its suffix, or of its album's folder.

    The position is unique in its folder and comes first, so names never clash and sort in order.
    """
    number = f"{entry.position:05d}" if entry.position < 100_000 else f"z{entry.position:09d}"
    name = slug(entry.title) or slug(stem_of(entry.url))
    return f"{entry.folder}/{number}-{name}".rstrip("-")
