"""The copies of one picture, in the order of the width that each can be expected to have."""

import re
from collections.abc import Iterable, Sequence

from .._page import words
from .._page.mentions import Variant, looks_like_url
from .._page.page import Page
from .._page.urls import WEB, names_media, split
from .sizes import behind_proxy, stated_width, unresized

# The widths to expect where the page states none.
ORIGINAL, UNRESIZED, LINKED, LARGE, USUAL, SMALL, UNKNOWN = 20_000, 9000, 8000, 3000, 600, 100, 1

RESOLUTION = re.compile(r"(\d[\d,]{2,5}) ?[x×] ?\d[\d,]{2,5}")
_MOST_VARIANTS, _MOST_BASES = 9, 3


def expected_width(url: str, names: str, label: str = "", usual: float = USUAL) -> float:
    """Return the width to expect of a file, from its attribute's or key's names, label and URL."""
    if found := RESOLUTION.search(label):
        return int(found[1].replace(",", "")) + ORIGINAL * bool(words.SAYS_ORIGINAL.search(label))
    if words.has(words.SMALL, names):
        return stated_width(url) or SMALL
    if words.has(words.ORIGINAL, names) or words.SAYS_ORIGINAL.search(label):
        return ORIGINAL + (words.has(words.DOWNLOAD, names) and not stated_width(url))
    if width := stated_width(url):
        return width
    if words.has(words.LARGE, names) or words.SAYS_LARGER.search(label):
        return LARGE
    last_names = "/".join(split(url)[1].split("/")[-3:])
    if words.has(words.SMALL, last_names):
        return min(usual, USUAL) * (0.5 if words.has(words.THUMBNAIL, last_names) else 0.9)
    if words.has(words.DOWNLOAD, split(url)[1].rpartition("/")[0]):
        return max(usual, UNRESIZED)
    return max(usual, LARGE * words.has(words.ORIGINAL | words.LARGE, last_names))


def based(page: Page, source: str, href: str, bases: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return the URLs of a name by source: under each base beside it, and as it stands."""
    hrefs = {} if href.startswith((*WEB, "//")) else dict(list(bases)[:_MOST_BASES])
    hrefs = {
        f"{key}+{source}": f"{base.rstrip('/')}/{href.lstrip('/')}"
        for key, base in hrefs.items()
        if not href.startswith(base)
    }
    return {
        source: url
        for source, text in (hrefs | {source: href}).items()
        if (url := page.resolve(text))
    }


def is_base(key: str, value: str) -> bool:
    is_folder = "/" in value and looks_like_url(f"{value}/a") and not names_media(value)
    return is_folder and words.has(words.BASE, key)


def ordered(found: Iterable[Variant]) -> list[Variant]:
    """Return the variants, the widest first, and one for each URL and each source."""
    by_url: dict[str, Variant] = {}
    for variant in sorted(found, key=lambda variant: (variant.trust != "shown", -variant.expected)):
        first = by_url.setdefault(variant.url, variant)
        if first.trust == "shown" and variant.source.endswith(("href", "srcset")):
            by_url[variant.url] = first._replace(expected=max(first.expected, variant.expected))
    trusted = [variant for variant in by_url.values() if variant.trust != "near"]
    for variant in trusted:
        if inner := behind_proxy(variant.url):
            by_url.setdefault(inner, Variant("behind the proxy", inner, UNRESIZED))
        for url in unresized(variant.url):
            if (named := by_url.get(url)) and named.expected < UNRESIZED:
                by_url[url] = named._replace(expected=max(UNRESIZED, variant.expected + 1))
    by_source: dict[str, Variant] = {}
    for variant in sorted(by_url.values(), key=lambda variant: -variant.expected):
        by_source.setdefault(variant.source, variant)
    return [
        c for at, c in enumerate(by_source.values()) if at < _MOST_VARIANTS or c.trust == "shown"
    ]


def named_files(variants: Sequence[Variant]) -> list[Variant]:
    """Return the variants that are known to be files, or else the first that may be one."""
    named = [variant for variant in variants if variant.trust != "guess"]
    return list(filter(_is_named_file, named)) or named[:1]


def _is_named_file(variant: Variant) -> bool:
    is_loaded = variant.trust == "shown" or "src" in variant.source
    return variant.trust != "guess" and (is_loaded or names_media(variant.url))


def best_named(variants: Sequence[Variant]) -> str:
    """Return the URL of the largest file, as far as one can tell without a request."""
    return (next(filter(_is_named_file, variants), None) or named_files(variants)[0]).url
