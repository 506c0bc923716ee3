"""The passages that two texts nearly share, and what lies between them."""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from ._checks import number, two_strings, whole_number
from ._runs import TooRepetitive, best_chain, find_matches

MOST_CELLS = 1_000_000_000
MOST_MATCHES = 500_000
MOST_WORK = 1_000_000_000


@dataclass(frozen=True, slots=True)
class Match:
    a_start: int
    a_end: int
    b_start: int
    b_end: int
    ratio: float


@dataclass(frozen=True, slots=True)
class Gap:
    a_start: int
    a_end: int
    b_start: int
    b_end: int
    cosine: float


@dataclass(frozen=True, slots=True)
class Comparison:
    matches: list[Match]
    gaps: list[Gap]
    chain: list[Match] = field(repr=False)


def compare_texts(
    a: str, b: str, ratio: float = 0.8, min_length: int = 8, max_strikes: int = 3
) -> Comparison:
    """Find the passages of `min_length` or more whose edit ratio is above `ratio`.

    `matches` holds them all, `chain` those in order in both texts that cover most, and `gaps`
    what lies between neighbours in the chain.

    >>> compare_texts("ABCDEFZ", "FABCDFEY", ratio=0.6, min_length=3).matches
    [Match(a_start=0, a_end=6, b_start=1, b_end=7, ratio=0.6666666666666666)]
    """
    two_strings("compare_texts()", a, b)
    ratio = number("ratio", ratio, most=1)
    beyond_both = len(a) + len(b) + 1
    min_length = min(whole_number("min_length", min_length, least=1), beyond_both)
    max_strikes = min(whole_number("max_strikes", max_strikes, least=0), beyond_both)
    if len(a) * len(b) > MOST_CELLS:
        raise ValueError(
            f"the texts are too long to compare: {len(a):,} times {len(b):,} characters is over "
            f"the limit of {MOST_CELLS:,}"
        )
    try:
        found = find_matches(a, b, ratio, min_length, max_strikes, MOST_MATCHES, MOST_WORK)
    except TooRepetitive:
        raise ValueError(
            f"the texts are too repetitive to compare within the limits of {MOST_MATCHES:,} "
            f"matches and {MOST_WORK:,} steps; raise ratio or min_length, or compare shorter parts"
        ) from None
    matches = [Match(i, i + n, j, j + n, (n - edits) / n) for i, j, n, edits in found]
    chain = [matches[place] for place in best_chain(found, len(b))]
    gaps = [
        Gap(
            left.a_end,
            right.a_start,
            left.b_end,
            right.b_start,
            _cosine(a[left.a_end : right.a_start], b[left.b_end : right.b_start]),
        )
        for left, right in pairwise(chain)
    ]
    return Comparison(sorted(matches, key=lambda m: (m.a_start, m.b_start)), gaps, chain)


def _cosine(a: str, b: str) -> float:
    first, second = Counter(a), Counter(b)
    scale = sum(n * n for n in first.values()) * sum(n * n for n in second.values())
    return sum(n * second[c] for c, n in first.items()) / math.sqrt(scale) if scale else 0.0
