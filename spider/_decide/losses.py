"""Whether what a crawl has left makes a real loss likely."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

# `make fit` prints the silent misses and the false alarms that these give, cross-validated.
_REAL_LOSS = 0.1  # times the stored files
LIKELY_ENOUGH = 0.125  # a chance


class Stake(NamedTuple):
    """What one entry of the report may have cost."""

    chance: float
    pictures: Sequence[str]
    is_main_list: bool = False  # of the start page, and nothing of it was taken
    is_beside_the_way: bool = False  # such as an inner page's side box


def is_loss_likely(left: Iterable[Stake], stored: int) -> bool:
    """Return True if many pictures were left that may well be the gallery's, or its main list."""
    at_stake: set[str] = set()
    for stake in left:
        if stake.is_main_list:
            return True
        if stake.chance >= LIKELY_ENOUGH and not stake.is_beside_the_way:
            at_stake.update(stake.pictures)
    return len(at_stake) > _REAL_LOSS * stored
