"""The values that a page holds in hidden fields, meta tags and scripts. Any may be a token."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from .._page.action_words import FORGERY_KEY, TOKEN_KEY
from .._page.document import Document

Names = dict[str, set[str]]  # under which each value stands

_FOR_OTHER_SITES = ("og:", "twitter:", "article:", "fb:", "al:")  # meta tags that describe a page
_OPAQUE = re.compile(r"[\w+/=:,.~-]{8,300}", re.A)
_NAME = re.compile(rf"{FORGERY_KEY.pattern}|nonce", re.I)
_PARTS_OF_NAMES = (b"srf", b"token", b"nonce", b"key", b"hash", b"forgery", b"authenticity")
_ASSIGNED = re.compile(
    rf"({_NAME.pattern})\w{{0,12}}['\"]?\s{{0,3}}[:=,]\s{{0,3}}['\"]({_OPAQUE.pattern})['\"]",
    re.I | re.A,
)
_QUOTED = re.compile(r"""(?<=['"`])(?:[?&;]?\w{1,40}=(?=\w))?([\w+/=.~-]{8,300})(?=\\?['"`])""")
_NAME_BEFORE = re.compile(r"""(\w{1,40})[\\'"\]]{0,3}\s{0,3}[:=]\s{0,3}[\\'"`]{0,2}$""")
_CHANGE_OF_KIND = re.compile(r"\d(?=[a-zA-Z])|[a-zA-Z](?=\d)|[a-z](?=[A-Z])")
_UNBROKEN = re.compile(r"\d{16,}|[a-zA-Z\d]{24,}={0,2}")
_FILE_OR_SIZE = re.compile(r"\.[a-z]{2,4}\d?$|^\d+x\d+$")


@lru_cache(maxsize=4096)
def looks_generated(value: str) -> bool:
    """Return True for a value that chance has made, as opposed to a word, a date or a size."""
    if not _OPAQUE.fullmatch(value) or _FILE_OR_SIZE.search(value):
        return False
    fewest = 2 if value.isalnum() and not value.isalpha() else 5
    changes = len(_CHANGE_OF_KIND.findall(value))
    return changes >= max(fewest, len(value) / 6) or bool(_UNBROKEN.fullmatch(value))


def is_named_as_token(name: str, value: str) -> bool:
    """Return True if a name says "token" or the like, and its value may be one."""
    is_opaque = _OPAQUE.fullmatch(value) and any(map(str.isdigit, value))
    return bool(TOKEN_KEY.search(name) and (is_opaque or looks_generated(value)))


def in_fields(document: Document) -> Names:
    """Return the possible tokens in hidden fields and meta tags, and on the root elements."""
    named = [pair for pair in document.meta.items() if not pair[0].startswith(_FOR_OTHER_SITES)]
    named += [
        (field.get("name", ""), field.get("value", ""))
        for _, field in document.elements("input")
        if field.get("type", "").lower() == "hidden"
    ]
    for _, attributes in document.elements("html", "body"):
        named += attributes.items()
    return _by_value(
        (name, value)
        for name, value in named
        if looks_generated(value) or is_named_as_token(name, value)
    )


def named_in_scripts(document: Document) -> list[str]:
    """Return the values that scripts themselves call an anti-forgery token."""
    found = []
    for _, script in document.scripts:
        lowered = script.encode("ascii", "replace").lower()  # of the same length
        for part in _PARTS_OF_NAMES:  # the expression alone would be slow on a long script
            at = lowered.find(part)
            while at >= 0:
                name = _NAME.search(script, max(at - 16, 0), at + 16)
                if name and (assigned := _ASSIGNED.match(script, name.start())):
                    found.append(assigned[2])
                at = lowered.find(part, at + 1)
    return [value for value in found if any(map(str.isdigit, value)) or looks_generated(value)]


def in_scripts(document: Document) -> Names:
    """Return the generated values that a page's scripts quote. A data file's are its items' ids."""
    scripts = [] if document.data else document.scripts
    return _by_value(pair for _, script in scripts for pair in _quoted(script))


def _quoted(script: str) -> Iterator[tuple[str, str]]:
    script = script.replace("\\/", "/")
    for found in _QUOTED.finditer(script):
        if looks_generated(found[1]):
            name = _NAME_BEFORE.search(script, max(found.start(1) - 50, 0), found.start(1))
            yield name[1] if name else "", found[1]


def _by_value(named: Iterable[tuple[str, str]]) -> Names:
    found: defaultdict[str, set[str]] = defaultdict(set)
    for name, value in named:
        found[value].add(name)
    return dict(found)
