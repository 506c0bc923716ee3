"""Whether what a crawl has left makes a real loss likely."""

from collections.abc import Iterable

# Of the stored files. `make fit` prints the silent misses and the false alarms that it gives.
LIKELY_LOSS = 0.04


def is_loss_likely(left: Iterable[tuple[float, Iterable[str]]], stored: int) -> bool:
    """Return True if the models expect too many of the left pictures to be the gallery's.

    `left` has each entry's chance and its pictures' URLs. Entries may overlap.
    """
    chances: dict[str, float] = {}
    for chance, urls in left:
        for url in urls:
            chances[url] = max(chances.get(url, 0), chance)
    return sum(chances.values()) > LIKELY_LOSS * stored
