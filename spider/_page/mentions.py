"""A mention is any place where an element names a URL."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from . import css, literals
from .urls import LONGEST_URL, names_media

# HTML's own attributes that hold no URL of a picture.
PLAIN_ATTRIBUTES = frozenset(
    "alt title class id name width height border align hspace vspace loading decoding sizes media"
    " type rel target usemap itemtype itemprop aria-label download poster fetchpriority".split()
)
_BORROWED = ("rel", "name")  # by older scripts, for the larger file
_SRCSET_URL = re.compile(r"[^\s,]\S*")
_DESCRIPTOR = re.compile(r"\s*(\d{0,6}\.?\d{1,6})([wx]?)(?![\w.])")
_LIKE_SRCSET = re.compile(r"\S \d{1,5}[wx]?,\s?\S")
_LIKE_URL = re.compile(r"(?:https?:|\.{0,2}/|\?\w|[\w%~.-]{1,99}(?:/\S|\.[a-z]{3,4}(?:\?|$)))\S*$")
_BLANK = re.compile(r"(?:\{|%7B){1,2}(?:w|width|size|h|height)(?:\}|%7D){1,2}", re.I)
_LONGEST_VALUE, _USUAL_WIDTH = 100_000, 2048
SPARE = " spare "  # in the source of a copy that counts only if the wider ones fail


class Mention(NamedTuple):
    source: str  # where it stands, the same in each record of a list: "img@srcset", "a@onclick0"
    href: str
    width: float = 0  # as a srcset gives them
    density: float = 0


class Variant(NamedTuple):
    """One size of a picture, or a page that may show it."""

    source: str
    url: str
    expected: float = 0  # its width in pixels, as far as the page lets one tell
    # "shown" is on display, "sure" is the same picture by the markup, and the rest have to be
    # compared with those: "near" stands by it or has its name, and "guess" is named nowhere.
    trust: str = "sure"


def mentions_in(tag: str, attributes: Mapping[str, str], spares: int = 0) -> Iterator[Mention]:
    """Yield the URLs that an element's attributes name.

    Of a srcset come the widest and the next `spares`.
    """
    for name, value in attributes.items():
        is_borrowed = name in _BORROWED and "/" in value and names_media(value)
        if (name in PLAIN_ATTRIBUTES and not is_borrowed) or len(value) > _LONGEST_VALUE:
            continue
        source, value = f"{tag}@{name}", value.strip()
        if "{" in value or "%7B" in value:
            value = _filled(value, attributes)
        if name == "style":
            if href := css.background_in(value):
                yield Mention(source, href)
        elif name.startswith("on") or value.startswith("javascript:"):
            hrefs = filter(looks_like_url, literals.strings_in(value))
            yield from (Mention(f"{source}{at}", href) for at, href in enumerate(hrefs))
        elif value.startswith(("{", "[")):
            for path, href in literals.leaves(literals.parse(value)):
                if names_media(href):
                    yield Mention(source + path, href)
        elif "srcset" in name or (_LIKE_SRCSET.search(value) and names_media(value.split()[0])):
            yield from widest(source, value, spares)
        elif files_listed(value):
            continue  # several pictures, of which none is the element's alone
        elif value.startswith("url(") and (href := css.url_in(value)):
            yield Mention(source, href)
        elif value and not value.startswith(("data:", "#", "<", "blob:")):
            is_source = name in ("src", "href") or (name.endswith("src") and " " not in value)
            if is_source or looks_like_url(value):
                yield Mention(source, value)


def _filled(template: str, attributes: Mapping[str, str]) -> str:
    """Fill a URL's template with the largest of the widths that stand beside it."""
    offered = " ".join(value[:200] for name, value in attributes.items() if name.endswith("widths"))
    width = max(map(int, re.findall(r"\d{2,4}", offered)), default=_USUAL_WIDTH)
    return _BLANK.sub(str(width), template)


def files_listed(value: str) -> list[str]:
    """Return the files of an attribute such as `a.jpg, b.jpg`."""
    if not ("," in value or "|" in value) or "?" in value or len(value) > _LONGEST_VALUE:
        return []
    names = [name.strip() for name in re.split("[,|]", value)]
    return names if all(map(names_media, names)) else []


def looks_like_url(text: str) -> bool:
    return len(text) <= LONGEST_URL and (names_media(text) or _LIKE_URL.match(text) is not None)


def widest(source: str, srcset: str, spares: int = 0) -> list[Mention]:
    """Return the largest candidate, by HTML's rules: a URL may hold commas, and no descriptor is
    1x.
    """
    found, at = [], 0
    while entry := _SRCSET_URL.search(srcset, at):
        href, at = entry[0], entry.end()
        end = at if href.endswith(",") else srcset.find(",", at)
        end = len(srcset) if end < 0 else end
        size = _DESCRIPTOR.match(srcset[at:end])
        href, at = href.rstrip(","), end
        if href.startswith("data:"):
            continue
        if size and size[2] != "x":
            found.append(Mention(source, href, width=float(size[1])))
        else:
            found.append(Mention(source, href, density=float(size[1]) if size else 1))
    found.sort(key=lambda mention: (-mention.width, -mention.density))
    return found[:1] + [
        mention._replace(source=f"{source}{SPARE}{at}")
        for at, mention in enumerate(found[1 : 1 + spares], 1)
    ]
