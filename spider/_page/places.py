"""Clustering the places that elements have in a page's template."""

from collections.abc import Iterable
from itertools import islice

from ...clustering import cluster

Place = tuple[str, ...]  # a step for each element on the way down, as in "li.tile"
MOST_COMPARED = 5000  # as the time to cluster unlike places grows with their square


def tags_of(place: Place) -> Place:
    """Return a place without its classes and ids."""
    return tuple(step.partition(".")[0].partition("#")[0] for step in place)


def cluster_places(commonest_first: Iterable[Place], threshold: float) -> list[list[Place]]:
    """Cluster places. Past a limit, each joins the largest cluster that has its tags."""
    places = iter(commonest_first)
    clusters = cluster(islice(places, MOST_COMPARED), threshold)
    if not (rest := list(places)):
        return clusters
    by_tags = {tags_of(members[0]): members for members in reversed(clusters)}
    for place in rest:
        if (tags := tags_of(place)) not in by_tags:
            clusters.append(by_tags.setdefault(tags, []))
        by_tags[tags].append(place)
    return clusters
