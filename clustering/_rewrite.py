"""Learning how one string is made from others, such as an original's URL from its thumbnail's.

One example is aligned token by token: the runs that it shares with its sources are slices, and the
rest is constant. A slice's ends are given by a nearby separator, as in "after the last slash", and
the other examples say which of those ways hold.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, product
from typing import NamedTuple

Example = tuple[Sequence[str], str]  # the sources, and what is made from them

_TOKEN = re.compile(r"[^\W\d_]+|\d+|.", re.S)
_FARTHEST, _MOST_TOKENS = 10, 200
_STRUCTURAL = "\0/.?&="


class _Spot(NamedTuple):
    separator: str  # "\0" stands before a text and after it
    occurrence: int  # below 0, from the end
    offset: int

    def find(self, text: str) -> int | None:
        places = _places(text, self.separator)
        if not -len(places) <= self.occurrence < len(places):
            return None
        at = places[self.occurrence] + self.offset
        return at if 0 <= at <= len(text) else None

    @property
    def oddness(self) -> tuple[bool, bool, int, float]:
        """Right beside a separator is natural. A count of letters holds only while widths do."""
        distance = max(-self.offset, self.offset - 1)
        return distance > 0, self.separator not in _STRUCTURAL, distance, abs(self.occurrence + 0.6)


@lru_cache(maxsize=512)
def _places(text: str, separator: str) -> list[int]:
    return [at - 1 for at, letter in enumerate(f"\0{text}\0") if letter == separator]


class _Slice(NamedTuple):
    source: int
    start: _Spot
    end: _Spot

    def of(self, sources: Sequence[str]) -> str | None:
        text = sources[self.source]
        start, end = self.start.find(text), self.end.find(text)
        return None if start is None or end is None or start >= end else text[start:end]


class Rewrite:
    def __init__(self, pieces: Sequence[str | _Slice]) -> None:
        self._pieces = pieces

    def __call__(self, sources: Sequence[str]) -> str | None:
        parts = [piece if isinstance(piece, str) else piece.of(sources) for piece in self._pieces]
        return None if None in parts else "".join(filter(None, parts))


def rewrite_of(examples: Sequence[Example]) -> Rewrite | None:
    """Return a rewrite that gives every example, if any of the first few suggests one."""
    for sources, made in examples[:3]:
        if (chosen := _choose([*_aligned(sources, made)], [*examples])) is not None:
            return Rewrite(chosen)
    return None


def _aligned(sources: Sequence[str], made: str) -> Iterator[str | list[_Slice]]:
    """Yield the pieces of `made`: plain text, and runs that its sources have too.

    The longest shared run first, then what lies on either side of it.
    """
    tokens = _TOKEN.findall(made)
    runs = [_longest_run(_TOKEN.findall(source), tokens) for source in sources]
    start, end = max(runs, key=lambda run: len("".join(tokens[run[0] : run[1]])))
    if start == end:
        yield from filter(None, [made])
        return
    shared = "".join(tokens[start:end])
    yield from _aligned(sources, "".join(tokens[:start]))
    slices = [
        _Slice(number, *spots)
        for number, source in enumerate(sources)
        for at in accumulate(map(len, _TOKEN.findall(source)), initial=0)
        if source.startswith(shared, at)
        for spots in product(_spots(source, at), _spots(source, at + len(shared)))
    ]
    slices.sort(key=lambda s: [a + b for a, b in zip(s.start.oddness, s.end.oddness, strict=True)])
    yield slices or shared
    yield from _aligned(sources, "".join(tokens[end:]))


def _longest_run(source: list[str], made: list[str]) -> tuple[int, int]:
    """Return the longest run of tokens in `made` that the source has too.

    It is measured in letters, and begins and ends with a word or a number.
    """
    best, most = (0, 0), 0
    if max(len(source), len(made)) > _MOST_TOKENS:
        return best
    above = [0] * (len(source) + 1)  # the length of the run that ends at each token of the source
    for end, token in enumerate(made, 1):
        above = [0] + [(n + 1) * (token == other) for n, other in zip(above, source, strict=False)]
        start = end - max(above)
        while start < end and not made[start].isalnum():
            start += 1
        if token.isalnum() and (letters := sum(map(len, made[start:end]))) > most:
            best, most = (start, end), letters
    return best


def _spots(text: str, at: int) -> list[_Spot]:
    framed, found = f"\0{text}\0", []
    for place in range(max(at + 1 - _FARTHEST, 0), min(at + 1 + _FARTHEST, len(framed))):
        if not (separator := framed[place]).isalnum():
            before, offset = framed.count(separator, 0, place), at + 1 - place
            found += [
                _Spot(separator, n, offset) for n in (before, before - framed.count(separator))
            ]
    return found


def _choose(pieces: list[str | list[_Slice]], rests: list[Example]) -> list[str | _Slice] | None:
    """Return for each piece the most natural way with which every example's rest can be made."""
    if not pieces:
        return None if any(rest for _, rest in rests) else []
    tried = set()
    for way in [pieces[0]] if isinstance(pieces[0], str) else pieces[0]:
        parts = tuple(way if isinstance(way, str) else way.of(sources) for sources, _ in rests)
        if parts in tried:
            continue
        tried.add(parts)
        left = [
            (sources, rest[len(part) :])
            for (sources, rest), part in zip(rests, parts, strict=True)
            if part and rest.startswith(part)
        ]
        if len(left) == len(rests) and (chosen := _choose(pieces[1:], left)) is not None:
            return [way, *chosen]
    return None
