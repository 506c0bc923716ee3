"""Groups of elements: those that share one place in the template and one kind of target."""

from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

from .._page import regions
from .._page.page import Page
from .._page.places import cluster_places, tags_of

_ROLE = 3  # the innermost steps of a place, which say most about an element


class Member(NamedTuple):
    """An element to be grouped. Only members of one kind share a group."""

    node: int
    kind: str


def group_names(page: Page, members: Sequence[Member], threshold: float) -> list[str]:
    """Cluster elements by their places in the page, and return each one's group."""
    zones: dict[tuple[str, int], dict[tuple[str, ...], list[int]]] = {}
    for at, (node, kind) in enumerate(members):
        place, region = page.locate(node)
        places = zones.setdefault((kind, region & regions.OUTSIDE_CONTENT), {})
        places.setdefault(place + place[-_ROLE:], []).append(at)

    names = [""] * len(members)
    for (kind, _), places in zones.items():
        commonest_first = sorted(places, key=lambda place: -len(places[place]))
        for alike in cluster_places(commonest_first, threshold):
            name = _name(max(alike, key=lambda place: len(places[place]))[:-_ROLE], kind)
            for place in alike:
                for at in places[place]:
                    names[at] = name
    return names


def records_of(page: Page, nodes: Sequence[int], names: Sequence[str]) -> list[int]:
    """Return for each element, given in page order, the largest one that holds no other member.

    An element that is alone in its group has 0.
    """
    groups: dict[str, list[int]] = {}
    for node, name in zip(nodes, names, strict=True):
        groups.setdefault(name, []).append(node)
    records = {
        name: iter(page.outline.records(group) if len(group) > 1 else [0])
        for name, group in groups.items()
    }
    return [next(records[name]) for name in names]


def _name(place: tuple[str, ...], kind: str) -> str:
    """Name a group. The outer classes are left out, as they often differ from page to page."""
    outer_tags = "/".join(tags_of(place[:-_ROLE]))
    return f"{crc32(outer_tags.encode()):08x} {' '.join(place[-_ROLE:])} {kind}"
