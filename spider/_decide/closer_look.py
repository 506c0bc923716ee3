"""A last few probes of what was rejected. They change no verdict, and only serve the report."""

from collections.abc import Container, Iterable

from .._actions.urls import is_unfit_for_a_guess
from .._extract.summary import BOILERPLATE, Link, PageSummary
from .._files.measured import Measured
from .candidates import LinkCandidate
from .left_pictures import LeftPicture, LeftPictures
from .leftovers import Leftover
from .link_probes import is_readable
from .messages import Probe, Probing
from .probes import SAMPLES, measure, read_page, side_by_side
from .scoring import WORTH_PROBING
from .site import Site, page_key

_POSSIBLE = 0.1  # the chance from which an entry is worth more than a glance
_ROW, _FEW = 8, 6  # thumbnails, and pictures that all get one
_MOST_READ, _MOST_INDEXES, _MOST_MEASURED = 12, 4, 36
_ASIDE = frozenset(
    "is_offsite in_advert url_is_utility url_is_home points_up"
    " url_says_taxonomy near_taxonomy".split()
)


def worth_reading(
    groups: Iterable[dict[str, LinkCandidate]], site: Site, read: Container[str]
) -> list[LinkCandidate]:
    """Return the likeliest of the links that were rejected unseen, a few of each group.

    The groups' members, and the pages that were `read`, are by page key.
    """
    ranked: list[tuple[int, float, str, LinkCandidate]] = []
    for members in groups:
        unread = [
            (key, each)
            for key, each in members.items()
            if not (key in read or site.is_taken[key]) and _may_read(each.link, each.origin.page)
            if not site.is_hopeless(each.link.group)
        ]
        unread.sort(key=lambda pair: -pair[1].chance)
        for at, (key, each) in enumerate(unread):
            # A menu's links have little in common, so three of them do not speak for the rest.
            if at < SAMPLES or not (each.link.thumbnail or each.origin.level):
                ranked.append((at // SAMPLES, -each.chance, key, each))
    ranked.sort(key=lambda row: row[:3])
    return list({key: each for _, _, key, each in ranked[:_MOST_READ]}.values())


def look_behind(
    pages: Iterable[tuple[LinkCandidate, PageSummary]], site: Site, judge: LeftPictures
) -> Probing[dict[str, list[LeftPicture]]]:
    """Return, by page key, the pictures behind the rejected pages that only list or lead on."""
    bare = [
        (link, page)
        for link, page in pages
        if link.chance >= WORTH_PROBING or "by_frame" in link.link.features
        if "has_content_size" not in link.evidence
        if not judge.on_page(page) and _ways_on(page, site)
    ]
    bare = sorted(bare, key=lambda pair: -pair[0].chance)[:_MOST_INDEXES]
    found = yield from side_by_side([_pictures_behind(page, site, judge) for _, page in bare])
    return {page_key(link.link.url): some for (link, _), some in zip(bare, found, strict=True)}


def measure_some(found: list[Leftover], judge: LeftPictures) -> Probing[None]:
    """Measure a few more of the left pictures, for their sizes and for the contact sheet."""
    wanted: dict[LeftPicture, None] = {}
    for each in found:
        is_possible = each.chance >= _POSSIBLE
        lacking = _ROW if is_possible or len(each.pictures) <= _FEW else SAMPLES
        lacking -= sum(picture.is_probed or picture in wanted for picture in each.pictures)
        unseen = [
            picture
            for picture in judge.worth_showing(each.pictures)
            if not (picture.is_probed or picture in wanted)
            if is_possible or not judge.is_third_partys(picture)
        ]
        wanted |= dict.fromkeys(unseen[: max(lacking, 0)])
    yield from side_by_side(list(map(_measure, list(wanted)[:_MOST_MEASURED])))


def _may_read(link: Link, page: PageSummary) -> bool:
    """Return True for a link on the site that may be requested on a guess, and is no tag or ad."""
    is_risky = not link.thumbnail and is_unfit_for_a_guess(link.url, page.url)
    return _ASIDE.isdisjoint(link.features) and not is_risky


def _ways_on(page: PageSummary, site: Site) -> list[Link]:
    """Return a few links in a page's content that no taken page has, its main list's first."""
    new = [
        link
        for link in page.links
        if BOILERPLATE.isdisjoint(link.features) and "url_is_document" not in link.features
        if not (site.links_on_taken[key := page_key(link.url)] or site.is_taken[key])
        if _may_read(link, page)
    ]
    return sorted(new, key=lambda link: "in_dominant_cluster" not in link.features)[:SAMPLES]


def _pictures_behind(
    page: PageSummary, site: Site, judge: LeftPictures
) -> Probing[list[LeftPicture]]:
    links = _ways_on(page, site)
    answers = yield from side_by_side([read_page(Probe(link.url, page, link)) for link in links])
    found: dict[str, LeftPicture] = {}
    for link, answer in zip(links, answers, strict=True):
        for picture in judge.on_page(answer) if is_readable(answer) else ():
            picture.way = link.url
            found.setdefault(picture.url, picture)
    return list(found.values())


def _measure(left: LeftPicture) -> Probing[None]:
    answer = yield from measure(left.page, left.picture, is_sure=False)
    if isinstance(answer, PageSummary):  # its link only looked like a file's
        left.link = left.picture.link
    else:
        left.is_probed, left.file = True, answer if isinstance(answer, Measured) else None
