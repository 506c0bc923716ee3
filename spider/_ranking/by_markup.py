"""The `auto` strategy: score the page's lists, then tidy the one that wins."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from .._page import regions
from .._page.layout import Anchor
from .._page.page import Page
from .._page.series import counter
from .._page.urls import on_site, site_of
from .ranking import Group
from .shapes import Shape
from .signals import AUTO, weights_of
from .survey import Survey, weigh

_WEIGHTS = weights_of(AUTO)
_SETTING = regions.CHROME | regions.SLIDER | regions.PAGER | regions.COMMENT
_BEYOND_ANY_MENU = 2.0
_FEW = 0.34
_MOST_SECTIONS = 200


def by_signature(page: Page, anchors: Sequence[Anchor], threshold: float, thorough: bool) -> list[Group]:
    """Unless `thorough`, menus are not even scored once a convincing list has been found."""
    survey = Survey(page, anchors)
    groups: list[Group] = []
    for navigation in (False, True):
        for found in survey.candidates(threshold, navigation):
            evidence = survey.evidence(found)
            score = weigh(evidence, _WEIGHTS)
            groups.append(Group(found.urls, score, found.signature, evidence, found.nodes, found.records))
        if not thorough and any(group.score > _BEYOND_ANY_MENU for group in groups):
            break
    return groups


def tidied(page: Page, winner: Group, groups: list[Group]) -> Group:
    """The winner with the other sections of its list, and without ads or arrows."""
    sections = [group for group in groups if _continues(page, winner, group)]
    return without_intruders(page, joined(page, winner, sections))


def joined(page: Page, group: Group, others: Sequence[Group]) -> Group:
    """Add the items of other groups, unless their records are taken already."""
    for other in others[:_MOST_SECTIONS]:
        known = set(group.urls)
        rows = list(zip(group.nodes, group.records, group.urls, strict=True))
        rows += [
            row
            for row in zip(other.nodes, other.records, other.urls, strict=True)
            if row[2] not in known and not in_records(page, group, row[0])
        ]
        group = _with_rows(group, sorted(rows))
    return group


def in_records(page: Page, group: Group, node: int) -> bool:
    at = bisect_right(group.records, node) - 1
    return at >= 0 and node < page.outline.end[group.records[at]]


def _with_rows(group: Group, rows: list[tuple[int, int, str]]) -> Group:
    nodes, records, urls = map(list, zip(*rows, strict=True))
    return replace(group, nodes=nodes, records=records, urls=urls)


def _continues(page: Page, winner: Group, other: Group) -> bool:
    """Whether `other` is more of the same list: alike in role, setting and URL, and close by."""
    if other is winner or other.signature[-2:] != winner.signature[-2:]:
        return False
    place, setting = page.locate(winner.nodes[0])
    other_place, other_setting = page.locate(other.nodes[0])
    if (setting ^ other_setting) & _SETTING or other.evidence["repeats"] > _FEW:
        return False
    kind = Shape(other.urls[0]).kind
    if all(Shape(url).kind != kind for url in (winner.urls[0], winner.urls[-1])):
        return False
    outline = page.outline
    holder = outline.common_ancestor(winner.records[0], winner.records[-1])
    if (
        place[-4:] == other_place[-4:] or len(winner.urls) == 1
    ):  # a section of its own may lie just outside
        holder = outline.parent[holder]
    pictured = min(winner.evidence["thumbnail"], other.evidence["thumbnail"]) > 1 - _FEW
    titled = min(winner.evidence["title"], other.evidence["title"]) > 1 - _FEW
    same_role = (
        pictured or place[-3:] == other_place[-3:] or (titled and place[-2:] == other_place[-2:])
    )
    return same_role and holder <= other.nodes[0] < outline.end[holder]


def without_intruders(page: Page, group: Group) -> Group:
    """Drop the odd ones out that are also marked as ads or arrows, or lead away."""
    count = len(group.urls)
    shapes = [Shape(url) for url in group.urls]
    settings = [page.regions[node] for node in group.nodes]
    kinds = Counter((shape.hosts, shape.folders[:1], shape.ending) for shape in shapes)
    hosts = Counter(shape.hosts for shape in shapes)
    ads = sum(setting & regions.AD > 0 for setting in settings)
    pictured = group.evidence["thumbnail"] > 1 - _FEW
    one_host = max(hosts.values()) > (1 - _FEW) * count
    site, series = site_of(page.url), counter(page.url)[0]

    own_path = Shape(page.url).path

    def turns_pages(node: int, setting: int) -> bool:
        if setting & regions.PAGER:
            return True
        if page.outline.text_amount[node] > 5 or page.first_picture(node):
            return False
        label = page.outline.text(node)
        return bool(label) and not any(map(str.isalpha, label)) and group.evidence["numeric"] < 0.5

    def intrudes(node: int, record: int, url: str, shape: Shape, setting: int) -> bool:
        if setting & regions.AD and ads <= count / 2:
            return True
        if kinds[shape.hosts, shape.folders[:1], shape.ending] > _FEW * count or shape.picture:
            return bool(turns_pages(node, setting) and counter(url)[0] == series)
        return bool(
            (one_host and hosts[shape.hosts] <= _FEW * count and not on_site(url, site))
            or turns_pages(node, setting)
            or (shape.utility and group.evidence["utility"] <= _FEW)
            or (pictured and not page.first_picture(record))
            or counter(url)[0] == series
            or (shape.path == own_path and not page.first_picture(node))
            or (shape.ending in ("*", "*.html") and _is_above(url, page.url))
            or "sponsored" in page.outline.attributes(node).get("rel", "")
        )

    rows = zip(group.nodes, group.records, group.urls, shapes, settings, strict=True)
    kept = [row[:3] for row in rows if not intrudes(*row)]
    return _with_rows(group, kept) if kept else group


def _is_above(url: str, page_url: str) -> bool:
    folder = url.removesuffix("index.html")
    return folder.endswith("/") and page_url.startswith(folder)
