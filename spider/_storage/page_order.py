"""The order of an archive's pages, from the store's, the old archive's and the site's.

Pages are given by their checksums, and one may stand several times.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

Place = tuple[str, int]  # a page, and how often it has stood before


def merged(old: Sequence[str], new: Sequence[str]) -> list[str]:
    """Return the pages of both in the new order. One that only `old` has keeps its neighbour."""
    following = _runs_between(old, new)
    pages = list(following[None])
    for place in _places(new):
        pages += [place[0], *following[place]]
    return pages


def corrected(old: Sequence[str], new: Sequence[str]) -> set[str]:
    """Return the old pages in whose very places new ones stand, if most others are as they were."""
    gone, come = _runs_between(old, new), _runs_between(new, old)
    if 2 * sum(map(len, gone.values())) > len(old):
        return set()
    runs = (run for before, run in gone.items() if len(run) == len(come[before]))
    return {page for run in runs for page in run}.difference(new)


def _places(pages: Iterable[str]) -> list[Place]:
    times, places = Counter[str](), []
    for page in pages:
        places.append((page, times[page]))
        times[page] += 1
    return places


def _runs_between(
    pages: Sequence[str], others: Sequence[str]
) -> defaultdict[Place | None, list[str]]:
    """Return the pages that the others lack, by the shared one before them; None is the start."""
    shared, before = set(_places(others)), None
    runs: defaultdict[Place | None, list[str]] = defaultdict(list)
    for place in _places(pages):
        if place in shared:
            before = place
        else:
            runs[before].append(place[0])
    return runs
