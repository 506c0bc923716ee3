"""Size-sorted greedy clustering, under Levenshtein distance or a metric of the caller's."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from ._checks import number
from ._greedy import greedy_clusters
from ._levenshtein import levenshtein

Member = TypeVar("Member", bound=Sequence[str])


def cluster(
    strings: Iterable[Member],
    threshold: float = 0.1,
    *,
    metric: Callable[[Member, Member], float] | None = None,
) -> list[list[Member]]:
    """Group strings, or sequences of tokens, that are a few edits apart. Largest cluster first.

    Each string joins the first cluster whose first member it matches: their distance, divided by
    the longer length, is at most `threshold`. `metric` replaces the Levenshtein distance.

    >>> cluster(["/about", "/photos/001.html", "/photos/002.html"])
    [['/photos/001.html', '/photos/002.html'], ['/about']]
    """
    threshold = number("threshold", threshold, most=1)
    if isinstance(strings, (str, bytes)):
        raise TypeError("cluster() takes a collection of strings, not a single string")
    if metric is None or metric is levenshtein:
        return greedy_clusters(tuple(strings), threshold)
    if not callable(metric):
        raise TypeError(f"metric must be a function of two strings, not {metric!r}")
    return _clusters_by_metric(strings, threshold, metric)


def _clusters_by_metric(
    strings: Iterable[Member], threshold: float, metric: Callable[[Member, Member], float]
) -> list[list[Member]]:
    """Cluster strings by a metric of the caller's.

    Nothing is known about a caller's metric, so every cluster is tried in order.
    """
    clusters: list[list[Member]] = []
    for index, string in enumerate(strings):
        if not isinstance(string, (str, tuple, list)):
            raise TypeError(
                "cluster() takes strings, or tuples or lists of tokens, "
                f"but item {index} is {type(string).__name__}"
            )
        members: list[Member] = []
        for place, first in enumerate(other[0] for other in clusters):
            longest = max(len(first), len(string))
            if first == string or (longest and metric(first, string) / longest <= threshold):
                members = clusters.pop(place)
                break
        members.append(string)
        clusters.insert(bisect_right(clusters, _rank(members), key=_rank), members)
    return clusters


def _rank(members: Sequence[Sequence[str]]) -> tuple[int, int]:
    return -len(members), len(members[0])
