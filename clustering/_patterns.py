"""A readable pattern, and a regular expression, for a cluster of links."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ._passages import compare_texts

_HOLE = "\0"
_MOST_INNER_PARTS = 4
_LONGEST_COMPARED = 500
_FIRST_WORD = re.compile(r"\A(?:\d+|[^\W\d_]+)")
_LAST_WORD = re.compile(r"(?:(?<!\d)\d+|(?<![^\W\d_])[^\W\d_]+)\Z")
_ONE_WORD = re.compile(r"\d\d|[^\W\d_]{2}")
_ORIGIN = re.compile(r"\Ahttps?://[^/]+(?=/)")


@dataclass(frozen=True)
class Pattern:
    text: str
    regex: str


def link_pattern(links: Sequence[str]) -> Pattern:
    r"""Keep what all the links share, and name each place where they differ.

    >>> link_pattern(["https://a.test/harbour/img_9.html", "https://a.test/harbour/img_10.html"])
    Pattern(text='/harbour/img_{n}.html', regex='^https://a\\.test/harbour/img_\\d+\\.html$')
    """
    parts = [links[0]]
    for link in links:
        if _fillings(parts, link) is None:
            parts = _shared_parts(_HOLE.join(parts), link)
    columns = zip(*(_fillings(parts, link) or () for link in links), strict=True)
    text, regex = _ORIGIN.sub("", parts[0]), re.escape(parts[0])
    for fillings, part in zip(columns, parts[1:], strict=True):
        name, expression = _describe(fillings)
        text += name + part
        regex += expression + re.escape(part)
    return Pattern(text, f"^{regex}$")


def _fillings(parts: list[str], link: str) -> list[str] | None:
    """Return what the link has between the fixed parts, or None if it does not fit them."""
    if len(parts) == 1:
        return [] if link == parts[0] else None
    at, end = len(parts[0]), len(link) - len(parts[-1])
    if at > end or not (link.startswith(parts[0]) and link.endswith(parts[-1])):
        return None
    fillings = []
    for part in parts[1:-1]:
        found = link.find(part, at, end)
        if found < 0:
            return None
        fillings.append(link[at:found])
        at = found + len(part)
    return [*fillings, link[at:end]]


def _shared_parts(template: str, link: str) -> list[str]:
    """Return the start, inner passages and end that both have, cutting no word or number."""
    start = _shared_start(template, link)
    end = _shared_start(template[start:][::-1], link[start:][::-1])
    a, b = template[start : len(template) - end], link[start : len(link) - end]
    spans = [(0, 0, start)]
    if max(len(a), len(b)) <= _LONGEST_COMPARED:
        chain = compare_texts(a, b, ratio=1, min_length=3, max_strikes=0).chain
        spans += [(start + m.a_start, start + m.b_start, m.a_end - m.a_start) for m in chain]
    spans.append((len(template) - end, len(link) - end, end))

    parts = []
    for i, j, length in spans:
        part = template[i : i + length]
        if _inside_word(template, i) or _inside_word(link, j):
            part = _FIRST_WORD.sub("", part)
        if _inside_word(template, i + length) or _inside_word(link, j + length):
            part = _LAST_WORD.sub("", part)
        parts.append(part)
    # A passage with no delimiter of a URL in it is a chance likeness between two titles.
    inner = [part for part in parts[1:-1] if re.search(r"[/?&=_]", part)]
    return [parts[0], *inner[:_MOST_INNER_PARTS], parts[-1]]


def _shared_start(a: str, b: str) -> int:
    differing = (at for at, (x, y) in enumerate(zip(a, b, strict=False)) if x != y)
    return next(differing, min(len(a), len(b)))


def _inside_word(text: str, at: int) -> bool:
    return at > 0 and _ONE_WORD.match(text, at - 1) is not None


def _describe(fillings: Sequence[str]) -> tuple[str, str]:
    repeat = "+" if all(fillings) else "*"
    joined = "".join(fillings)
    if joined.isdecimal():
        return "{n}", rf"\d{repeat}"
    if "/" not in joined:
        return "{name}", f"[^/]{repeat}"
    return "{path}", f".{repeat}"
