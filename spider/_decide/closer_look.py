"""A last few probes of what was rejected. They change no verdict, and only serve the report."""

from collections.abc import Container, Iterable
from itertools import chain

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
_MOST_READ, _MOST_INDEXES = 12, 4  # pages
_MOST_MEASURED, _MOST_HIDDEN = 36, 12  # pictures
_LEVELS, _LONGEST_GAP = 2, 24  # pages without a new picture: below an index, and in a chain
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
        if link.chance >= WORTH_PROBING or "by_frame" in link.link.features or _goes_on(link, site)
        if "has_content_size" not in link.evidence
        if all(each.link for each in judge.worth_showing(judge.on_page(page)))
        if _ways_on(page, site)
    ]
    bare = sorted(bare, key=lambda pair: -pair[0].chance)[:_MOST_INDEXES]
    found = yield from side_by_side([_pictures_behind(*pair, site, judge) for pair in bare])
    return {page_key(link.link.url): some for (link, _), some in zip(bare, found, strict=True)}


def measure_some(found: list[Leftover], judge: LeftPictures) -> Probing[None]:
    """Measure a few more of the left pictures, for their sizes and for the contact sheet."""
    yield from _measure_all(_for_the_sheet(found, judge)[:_MOST_MEASURED])
    if dead := [picture for each in found for picture in _with_dead_links(each.pictures)]:
        for picture in dead:
            picture.give_up_its_link()
        again = filter(set(dead).__contains__, _for_the_sheet(found, judge))
        yield from _measure_all(list(again)[:_MOST_HIDDEN])
    # A few of each entry come first, as they may speak for the rest.
    rows = [judge.hidden_unseen(each.pictures) for each in found]
    hidden = chain(*(row[:SAMPLES] for row in rows), *rows)
    yield from _measure_all(list(dict.fromkeys(hidden))[:_MOST_HIDDEN])


def _for_the_sheet(found: list[Leftover], judge: LeftPictures) -> list[LeftPicture]:
    """Return the unmeasured pictures that each entry lacks for a row of thumbnails."""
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
    return list(wanted)


def _with_dead_links(pictures: list[LeftPicture]) -> list[LeftPicture]:
    """Return the pictures that gave no file, and the rest of the groups in which none gave one."""
    groups = {each.picture.group for each in pictures if each.is_dead}
    groups -= {each.picture.group for each in pictures if each.file}
    return [each for each in pictures if each.is_dead or each.picture.group in groups]


def _may_read(link: Link, page: PageSummary) -> bool:
    """Return True for a link on the site that may be requested on a guess, and is no tag or ad."""
    is_risky = not link.thumbnail and is_unfit_for_a_guess(link.url, page.url)
    return _ASIDE.isdisjoint(link.features) and not is_risky


def _goes_on(link: LinkCandidate, site: Site) -> bool:
    """Return True for the next link in a chain of pages that were taken, such as a comic's."""
    return site.taken_in_group[link.link.group] > 0 and "came_by_this_group" in link.group.features


def _ways_on(page: PageSummary, site: Site) -> list[Link]:
    """Return the links in a page's content that no taken page has, its main list's first."""
    new = [
        link
        for link in page.links
        if BOILERPLATE.isdisjoint(link.features) and "url_is_document" not in link.features
        if not (site.links_on_taken[key := page_key(link.url)] or site.is_taken[key])
        if _may_read(link, page)
    ]
    return sorted(new, key=lambda link: "in_dominant_cluster" not in link.features)


def _pictures_behind(
    first: LinkCandidate, page: PageSummary, site: Site, judge: LeftPictures
) -> Probing[list[LeftPicture]]:
    """Go on from a page that shows nothing new, and return the first pictures that turn up."""
    is_chain = _goes_on(first, site)
    way: tuple[Link, ...] = ()
    seen = {page_key(page.url)}
    for _ in range(_LONGEST_GAP if is_chain else _LEVELS):
        links = [link for link in _ways_on(page, site) if page_key(link.url) not in seen]
        onward = [link for link in links if is_chain and link.group == first.link.group]
        links = (onward or links)[: 1 if way else SAMPLES]
        seen.update(page_key(link.url) for link in links)
        answers = yield from side_by_side([read_page(Probe(k.url, page, k)) for k in links])
        read = [
            (k, answer) for k, answer in zip(links, answers, strict=True) if is_readable(answer)
        ]
        found: dict[str, LeftPicture] = {}
        for link, answer in read:
            for picture in judge.worth_showing(judge.on_page(answer)):
                picture.way = (*way, link)
                found.setdefault(picture.url, picture)
        if found or not read or (way and not onward):
            return list(found.values())
        way, page = (*way, read[0][0]), read[0][1]
    return []


def _measure_all(pictures: list[LeftPicture]) -> Probing[None]:
    yield from side_by_side(list(map(_measure, pictures)))


def _measure(left: LeftPicture) -> Probing[None]:
    answer = yield from measure(left.page, left.picture, is_sure=False)
    if isinstance(answer, PageSummary):  # its link only looked like a file's
        left.link = left.picture.link
    else:
        left.is_probed, left.file = True, answer if isinstance(answer, Measured) else None
