"""The files that one `<img>` offers, wherever its markup hides them."""

import re
from collections.abc import Iterator, Mapping

from .urls import is_picture

_SRCSET_URL = re.compile(r"[^\s,]\S*")
_DESCRIPTOR = re.compile(r"(\d{1,6}(?:\.\d+)?)([wx])")
_LARGER = ("download", "full", "orig", "hires", "hi-res", "high", "zoom", "big", "large")
_LAZY = re.compile(r"src|lazy|image|img|url|echo")
_SMALLER = re.compile(r"thumb|small|tiny|medium|low|placeholder|preview|fallback|error|hover")
_LOOKS_LIKE_URL = re.compile(r"\s*(?:https?:|\.{0,2}/)\S")
PLAIN_ATTRIBUTES = frozenset(
    (
        "src alt title class id style width height border align hspace vspace loading decoding"
    ).split()
)
BACKGROUND = re.compile(r"background[\w -]{0,9}:[^;(]{0,80}url\( ?['\"]?([^'\")]+)", re.I)


def _entries(srcset: str) -> Iterator[tuple[str, str]]:
    """A URL runs to the next space, so it may hold commas, but not end in one."""
    at = 0
    while found := _SRCSET_URL.search(srcset, at):
        url, at = found[0], found.end()
        end = at if url.endswith(",") else srcset.find(",", at)
        end = len(srcset) if end < 0 else end
        yield url.rstrip(","), srcset[at:end]
        at = end


def widest(srcset: str) -> tuple[str, float]:
    """The largest entry of a srcset, and its width if it gives one."""
    best, best_size, width = "", -1.0, 0.0
    for url, descriptors in _entries(srcset):
        found = _DESCRIPTOR.search(descriptors)
        size = float(found[1]) if found else 1
        if size > best_size and not url.startswith("data:"):
            best, best_size, width = url, size, size if found and found[2] == "w" else 0
    return best, width


def originals(attributes: Mapping[str, str]) -> list[str]:
    """Values of attributes such as `data-full` or `data-download-url`, the surest first."""
    return [
        value
        for word in _LARGER
        for name, value in attributes.items()
        if word in name and name.startswith("data-") and _names_a_file(name, value)
    ]


def offered(attributes: Mapping[str, str]) -> Iterator[str]:
    """An element's own files: the widest of each srcset, then the one on display."""
    for name, value in attributes.items():
        if name.endswith("srcset") and (url := widest(value)[0]):
            yield url
    if url := shown(attributes):
        yield url


def shown(attributes: Mapping[str, str]) -> str:
    """The file on display once lazy loading has replaced any placeholder."""
    for name, value in attributes.items():
        lazy = name != "src" and (_LAZY.search(name) or name == "data-original")
        if lazy and "srcset" not in name and _names_a_file(name, value):
            return value
    source = attributes.get("src", "").strip()
    return "" if source.startswith("data:") else source


def _names_a_file(name: str, value: str) -> bool:
    if _SMALLER.search(name) or "srcset" in name or name.startswith("on"):
        return False
    if value.startswith(("data:", "{", "[", "<")):
        return False
    plausible = name.endswith(("src", "original")) and _LOOKS_LIKE_URL.match(value)
    return is_picture(value.strip()) or bool(plausible)
