"""What a walk notes of a page when it takes it."""

from .._extract.summary import Link, PageSummary, Picture
from . import link_features, roles, rules
from .candidates import LinkCandidate, Visit
from .site import Site, page_key, url_of

_SAMPLE_URLS, _MOST_TILES = 6, 500
_OF_THE_CONTENT = frozenset({"in_main", "is_prominent", "in_dominant_cluster"})


def visit_of(site: Site, page: PageSummary, came_by: LinkCandidate | None) -> Visit:
    """Return the visit of a page that is about to be taken, with its place in the site."""
    visit = Visit(page, came_by)
    if came_by is None:
        return visit
    origin = came_by.origin
    visit.samples = {url: file.checksum for url, file in came_by.samples.items() if file}
    visit.depth, visit.is_continuation = origin.depth + 1, roles.turns_the_page(came_by)
    visit.album_depth = origin.album_depth + (not visit.is_continuation)
    visit.chain = 1 + origin.chain * ("came_by_this_group" in came_by.group.features)
    if visit.is_continuation:
        visit.turns = origin.turns + (-1 if "points_back" in came_by.link.features else 1)
    if came_by.rule != rules.NEXT_PAGE:
        visit.level = origin.level + 1
        visit.largest = round(came_by.evidence.get("new_size", 0) ** 2)
        return visit

    visit.level, visit.largest = origin.level, origin.largest
    if not site.new_pictures(page):
        # The links of the page before are not decided yet, but those before that one are.
        has_paid = origin.parent is not None and origin.parent.taken_links > 1
        visit.pages_without_pictures = 0 if has_paid else origin.pages_without_pictures + 1
        if not _has_new_links(site, page):
            visit.pages_without_news = origin.pages_without_news + 1
    return visit


def describe(site: Site, visit: Visit) -> None:
    """Note what the pages behind a taken page's links will be compared with."""
    page, own = visit.page, site.own_pictures(visit.page)
    visit.picture_groups = {picture.group for picture in own}
    visit.sample_urls = [url_of(picture) for picture in own[:: len(own) // _SAMPLE_URLS + 1]]
    visit.list_groups = {link.group for link in _dominant_links(page)}
    visit.tiles = {page_key(link.url) for link in page.links[:_MOST_TILES] if link.thumbnail}
    visit.features = link_features.of_visit(site, visit)


def listed_on(site: Site, page: PageSummary) -> list[Link | Picture]:
    """Return what a list's page seems to list, before anything on it is decided."""
    own = [p for p in site.own_pictures(page) if not _OF_THE_CONTENT.isdisjoint(p.features)]
    return [*(_dominant_links(page) or own)]


def _dominant_links(page: PageSummary) -> list[Link]:
    return [link for link in page.links if "in_dominant_cluster" in link.features]


def _has_new_links(site: Site, page: PageSummary) -> bool:
    return any(
        not site.links_on_taken[page_key(link.url)] and not rules.is_same_list(link, page)
        for link in page.links
    )
