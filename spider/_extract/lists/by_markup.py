"""The `auto` strategy: score the page's lists, then tidy the one that wins."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..._page import regions
from ..._page.layout import Anchor
from ..._page.page import Page
from ..._page.series import counter
from ..._page.shapes import Shape
from ..._page.urls import on_site, site_of, split
from .features import LISTS, PRESENCE, points_of, weigh
from .page_type import PageType, look_closer
from .ranking import Group
from .tally import Tallier

Row = tuple[int, int, str, Shape]  # an item's anchor, record, URL and its shape
_BEYOND_ANY_MENU, _BEYOND_ANY_STRAY = 6.0, 13.0
_MOST_FEATURED, _MOST_BETWEEN = 4, 12
_FEW = 0.34
_MOST_SECTIONS = 200


def by_signature(
    page: Page, anchors: Sequence[Anchor], threshold: float, thorough: bool
) -> list[Group]:
    """Return the page's lists, scored.

    Unless `thorough`, what cannot beat or join a convincing list is not scored.
    """
    tallier = Tallier(page, anchors)
    groups: list[Group] = []
    best, kinds = 0.0, set()
    for navigation in (False, True):
        for found in sorted(tallier.candidates(threshold, navigation), key=lambda c: -len(c.urls)):
            is_stray = len(found.urls) < 3 and found.shapes[0].kind not in kinds
            if is_stray and best > _BEYOND_ANY_STRAY and not thorough:
                continue
            tally = tallier.tally(found)
            tally.score = weigh(LISTS, tally)
            if tally.score > best:
                best, kinds = tally.score, {shape.kind for shape in found.shapes}
            parts = found.nodes, found.records, found.shapes
            groups.append(Group(found.urls, tally.score, found.signature, tally, *parts))
        if best > _BEYOND_ANY_MENU and not thorough:
            break
    return groups


def with_presence(page: Page, groups: list[Group]) -> dict[str, float]:
    """Move the scores so that the best is the log-odds of a main list. Returns the points."""
    if not groups:
        return {}
    best, page_type = max(groups, key=lambda group: group.score), PageType.of(page)
    look_closer(page, best)
    shift = weigh(PRESENCE, best.tally, page_type) - best.score
    for group in groups:
        group.score += shift
    return points_of(PRESENCE, best.tally, page_type)


def tidied(page: Page, winner: Group, groups: list[Group]) -> Group:
    """Return the winner with the other sections of its list, and without ads or arrows."""
    sections = [
        group
        for group in groups
        if group is not winner and (_continues(page, winner, group) or _leads(page, winner, group))
    ]
    return _without_intruders(page, _joined(page, winner, sections))


def _leads(page: Page, winner: Group, other: Group) -> bool:
    """Return whether `other` is the list's featured first row: its kind of item, right above it."""
    last, first = other.records[-1], winner.records[0]
    if len(other.urls) > _MOST_FEATURED or len(winner.urls) < 3 or not 0 < last < first:
        return False
    setting = page.regions[other.nodes[0]] & ~page.regions[winner.nodes[0]]
    is_shown_so = other.tally.title > 1 - _FEW or other.tally.thumbnail > 1 - _FEW
    if setting & (regions.PERIPHERY & ~regions.SLIDER) or not is_shown_so or other.tally.utility:
        return False
    kinds = {shape.kind for shape in winner.shapes[:_MOST_BETWEEN]}
    if not all(shape.kind in kinds and shape.specific for shape in other.shapes):
        return False
    nodes = page.anchor_nodes
    between = bisect_right(nodes, first) - bisect_right(nodes, other.nodes[-1])
    return between <= _MOST_BETWEEN and not _is_above(other.urls[0], page.url)


def _joined(page: Page, group: Group, others: Sequence[Group]) -> Group:
    """Add the items of other groups, unless their records are taken already."""
    for other in others[:_MOST_SECTIONS]:
        known = set(group.urls)
        rows = _rows(group)
        rows += [
            row
            for row in _rows(other)
            if row[2] not in known and not _in_records(page, group, row[0])
        ]
        group = _with_rows(group, sorted(rows))
    return group


def _in_records(page: Page, group: Group, node: int) -> bool:
    at = bisect_right(group.records, node) - 1
    return at >= 0 and node < page.outline.end[group.records[at]]


def _rows(group: Group) -> list[Row]:
    return list(zip(group.nodes, group.records, group.urls, group.shapes, strict=True))


def _with_rows(group: Group, rows: list[Row]) -> Group:
    nodes, records, urls, shapes = map(list, zip(*rows, strict=True))
    return replace(group, nodes=nodes, records=records, urls=urls, shapes=shapes)


def _continues(page: Page, winner: Group, other: Group) -> bool:
    """Return whether `other` is more of the same list: alike in role, setting and URL, and close
    by.
    """
    if other.signature[-2:] != winner.signature[-2:]:
        return False
    place, setting = page.locate(winner.nodes[0])
    other_place, other_setting = page.locate(other.nodes[0])
    if (setting ^ other_setting) & regions.PERIPHERY or other.tally.repeats > _FEW:
        return False
    if other.shapes[0].kind not in (winner.shapes[0].kind, winner.shapes[-1].kind):
        return False
    outline = page.outline
    holder = outline.common_ancestor(winner.records[0], winner.records[-1])
    if (
        place[-4:] == other_place[-4:] or len(winner.urls) == 1
    ):  # a section of its own may lie just outside
        holder = outline.parent[holder]
    pictured = min(winner.tally.thumbnail, other.tally.thumbnail) > 1 - _FEW
    titled = min(winner.tally.title, other.tally.title) > 1 - _FEW
    same_role = (
        pictured or place[-3:] == other_place[-3:] or (titled and place[-2:] == other_place[-2:])
    )
    return same_role and holder <= other.nodes[0] < outline.end[holder]


def _without_intruders(page: Page, group: Group) -> Group:
    """Drop ads and page links, and those odd ones out that do not look like items either."""
    count = len(group.urls)
    kinds = [(shape.hosts, shape.folders[:1], shape.ending) for shape in group.shapes]
    usual = {kind for kind, times in Counter(kinds).items() if times > _FEW * count}
    ads = {node for node in group.nodes if page.regions[node] & regions.AD}
    hosts = Counter(kind[0] for kind in kinds)
    has_one_host = max(hosts.values()) > (1 - _FEW) * count

    def intrudes(row: Row, is_usual: bool) -> bool:
        node, record, url, shape = row
        if node in ads and len(ads) <= count / 2:
            return True
        turns_pages = page.regions[node] & regions.PAGER or (
            0 < page.outline.text_amount[node] <= 5
            and group.tally.numeric < 0.5
            and not (page.first_picture(node) or any(map(str.isalpha, page.outline.text(node))))
        )
        if is_usual or shape.picture:
            return bool(turns_pages) and counter(url)[0] == counter(page.url)[0]
        is_stranger = has_one_host and hosts[shape.hosts] <= _FEW * count
        return bool(
            turns_pages
            or (is_stranger and not on_site(url, site_of(page.url)))
            or (shape.utility and group.tally.utility <= _FEW)
            or (group.tally.thumbnail > 1 - _FEW and not page.first_picture(record))
            or (shape.path == split(page.url)[1] and not page.first_picture(node))
            or counter(url)[0] == counter(page.url)[0]
            or _is_above(url, page.url)
            or "sponsored" in page.outline.attributes(node).get("rel", "")
        )

    rows = zip(_rows(group), kinds, strict=True)
    kept = [row for row, kind in rows if not intrudes(row, kind in usual)]
    return _with_rows(group, kept) if 0 < len(kept) < count else group


def _is_above(url: str, page_url: str) -> bool:
    folder = url.removesuffix("index.html")
    return folder.endswith("/") and page_url.startswith(folder)
