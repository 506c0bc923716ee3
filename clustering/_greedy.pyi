from collections.abc import Sequence
from typing import TypeVar

_Member = TypeVar("_Member", bound=Sequence[str])

def greedy_clusters(
    sequences: tuple[_Member, ...], threshold: float, vectors: bool = True
) -> list[list[_Member]]: ...
