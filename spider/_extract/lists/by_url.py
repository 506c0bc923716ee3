"""The two strategies that need no markup: `url` and `classic`."""

import re
import zlib
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from types import SimpleNamespace

from ....clustering import cluster
from ..._page.shapes import Shape
from ..._page.urls import on_site, site_of
from .features import URL, weigh
from .ranking import Group, Options

_DATE = re.compile(r"[/=](?:19|20)\d\d[/-]?\d\d(?:[/-]\d\d)?/?$")
_NEAR = 4  # links this close in the page belong to one record


def largest_first(urls: Sequence[str], options: Options) -> list[Group]:
    clusters = cluster(dict.fromkeys(urls), options.threshold, metric=options.distance())
    return [Group(members, len(members)) for members in clusters]


def by_shape(urls: Sequence[str], page_url: str | None, options: Options) -> list[Group]:
    places: dict[str, list[int]] = {}
    for place, url in enumerate(urls):
        if url != page_url:
            places.setdefault(url, []).append(place)
    if not places:
        return []
    shapes = {url: Shape(url) for url in places}
    alike: dict[str, list[str]] = {}
    for url, shape in shapes.items():
        alike.setdefault(_written(shape), []).append(url)
    if page_url is None:
        commonest = Counter(shape.host for shape in shapes.values()).most_common(1)[0][0]
        page_url = f"http://{commonest}/"

    groups = []
    written = sorted(alike, key=lambda text: -len(alike[text]))
    for members in cluster(written, options.threshold, metric=options.distance()):
        found = sorted((url for text in members for url in alike[text]), key=places.__getitem__)
        for run in _runs(found, places):
            tally = SimpleNamespace(
                **_from_shapes(run, [shapes[url] for url in run], page_url),
                **_from_order([places[url] for url in run], len(urls)),
            )
            groups.append(Group(run, weigh(URL, tally), (members[0],), tally))
    return groups


def _written(shape: Shape) -> str:
    """Return the shape as text.

    A short stand-in for the host keeps it from using up the threshold.
    """
    host = f"{zlib.crc32(shape.hosts.encode('utf-8', 'replace')):08x}"
    ending = shape.ending.replace("*", "name")
    folders = [{"0": "number", "*": "slug"}.get(folder, folder) for folder in shape.folders]
    return "/".join((host, *folders, ending))


def _runs(urls: list[str], places: dict[str, list[int]]) -> list[list[str]]:
    """Return the cluster, and its stretches between long breaks: a sidebar may share the items'
    shape.
    """
    steps = [places[after][0] - places[before][0] for before, after in pairwise(urls)]
    if len(steps) < 4:
        return [urls]
    longest = 3 * median(steps) + 6
    cuts = [0, *(at for at, step in enumerate(steps, 1) if step > longest), len(urls)]
    stretches = [urls[start:end] for start, end in pairwise(cuts) if end - start > 2]
    return [urls, *stretches] if len(cuts) > 2 else [urls]


def _from_shapes(urls: list[str], shapes: list[Shape], page_url: str) -> dict[str, float]:
    own, site = Shape(page_url), site_of(page_url)
    folder = own.path.rpartition("/")[0] + "/"
    totals = {
        "picture": sum(shape.picture for shape in shapes),
        "numbered": sum(shape.numbered for shape in shapes),
        "words": sum(min(shape.words, 4) / 4 for shape in shapes),
        "below": sum(shape.path.startswith(folder) for shape in shapes),
        "utility": sum(shape.utility for shape in shapes),
        "peer": sum(own.specific and shape.kind == own.kind for shape in shapes),
        "same_path": sum(shape.path == own.path for shape in shapes),
        "dated": sum(_DATE.search(url) is not None for url in urls),
        "offsite": sum(
            bool(shape.host) and not shape.picture and not on_site(url, site)
            for url, shape in zip(urls, shapes, strict=True)
        ),
    }
    return {name: total / len(urls) for name, total in totals.items()}


def _from_order(places: list[list[int]], total: int) -> dict[str, float]:
    count, first, last = len(places), places[0][0], places[-1][0]
    steps = Counter(after[0] - before[0] for before, after in pairwise(places))
    return {
        "count": count,
        "twice": sum(len(at) > 1 and at[1] - at[0] <= _NEAR for at in places) / count,
        "elsewhere": sum(at[-1] - at[0] > 4 * _NEAR for at in places) / count,
        "central": 1 - abs(first + last + 1 - total) / total,
        "spread": min(1, count * median(steps.elements()) / total) if steps else 0,
        "regular": max(steps.values()) / count if steps else 0,
        "spaced": 1 - steps[1] / count if steps else 0,
    }
