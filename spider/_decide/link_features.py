"""The features of the page model: of a link, of its group and of the page that it is on."""

from collections.abc import Sequence
from statistics import fmean

from .._extract.summary import Features, Link, without_zeros
from .._page import links
from .._page.urls import names_media
from .candidates import LinkCandidate, LinkGroup, Visit
from .site import Site, is_tile, page_key
from .url_relations import between, is_below

_DEEPEST, _MOST_COUNTED = 5, 5
_OUT_OF_CHAIN: Features = {"came_by_this_group": 0, "length_of_chain": 0}
# Of the link that led to a page.
_INHERITED = (
    "in_dominant_cluster is_next_page has_image image_beside points_onward points_back in_menu"
    " group_size same_template text_says_gallery is_offsite origin_url_is_below origin_step"
).split()
# Of a group's links.
_AVERAGED_LINK = (
    "in_dominant_cluster has_image image_beside text_length text_is_number text_says_utility"
    " text_has_year text_says_gallery url_says_utility url_says_gallery also_in_boilerplate"
).split()


def of_visit(site: Site, visit: Visit) -> Features:
    """Return the features that all the links of a taken page share."""
    page, own = visit.page, site.own_pictures(visit.page)
    found = {f"origin_{name}": value for name, value in page.features.items()}
    found |= {
        "level": min(visit.level, _DEEPEST),
        "origin_has_next": bool(page.next_page),
        "origin_size": visit.largest**0.5,
        "origin_pictures": sum(not is_tile(picture) for picture in own),
        "origin_tiles": sum(map(is_tile, own)),
        "origin_files": sum(names_media(picture.link) for picture in own),
        "origin_names_item": links.names_item(page.url),
        "origin_is_offsite": links.is_offsite(page.url, site.start.url),
        "start_is_top": not any(is_below(site.start.url, link.url) for link in site.start.links),
        "start_list_length": site.start.features.get("list_length", 0),
    }
    if visit.parent and visit.parent.level == visit.level:  # a list's later page is as its first
        found |= {k: value for k, value in visit.parent.features.items() if k.startswith("came_")}
        found["origin_is_later_page"] = 1
    elif visit.came_by:
        found |= visit.came_by.features
    return without_zeros(found)


def inherited(candidate: LinkCandidate) -> Features:
    """Return the features of a taken link that the links behind it get too."""
    return {f"came_{name}": candidate.features.get(name, 0) for name in _INHERITED}


def of_group(site: Site, visit: Visit, members: Sequence[Link]) -> Features:
    """Return the features of a group on a page that need no probe."""
    keys = [page_key(link.url) for link in members]
    is_chained = bool(visit.came_by and visit.came_by.link.group == members[0].group)
    found = {
        f"group_{name}": fmean(link.features.get(name, 0) for link in members[:50])
        for name in _AVERAGED_LINK
    }
    return without_zeros(
        found
        | {
            "group_links": len(members),
            "group_has_start": page_key(site.start.url) in keys,
            "group_leads_up": any(is_below(visit.page.url, link.url) for link in members[:50]),
            "group_lies_below": fmean(is_below(link.url, visit.page.url) for link in members[:50]),
            "group_known": fmean(site.links_on_taken[key] > 1 for key in keys),
            "came_by_this_group": is_chained,
            "length_of_chain": is_chained * min(visit.chain, _MOST_COUNTED),
        }
    )


def of_candidate(site: Site, candidate: LinkCandidate) -> Features:
    """Return all the features of a link, with whatever the probes have shown so far."""
    origin, link, group = candidate.origin, candidate.link, candidate.group
    key = page_key(link.url)
    return (
        link.features
        | origin.features
        | group.features
        | between("origin", origin.page.url, link.url)
        | between("start", site.start.url, link.url)
        | _of_probed_members(group, origin)
        | candidate.evidence
        | (_OUT_OF_CHAIN if _stays_in_place(site, link, origin) else {})
        | {
            "is_next_page": link.url == origin.page.next_page,
            "share_of_pages_linking": site.links_on_read[key] / site.pages_read,
            "share_of_strangers_linking": _share_of_strangers(site, group, key),
            "start_is_listed": bool(site.beside_start),
            "is_listed_beside_start": key in site.beside_start,
            "origin_on_pages": site.links_on_read[page_key(origin.page.url)] / site.pages_read,
            "taken_pages_linking": min(site.links_on_taken[key], _MOST_COUNTED),
            "pages_read": min(site.pages_read, 20),
            "pages_taken": min(site.pages_taken, 20),
            "likely_pictures_so_far": min(site.likely_pictures + site.streamed, 30),
            "pictures_so_far": min(site.folders.total(), 200),
            "thumbnail_on_pages": site.pictures_on_read[link.thumbnail] / site.pages_read,
        }
    )


def _stays_in_place(site: Site, link: Link, origin: Visit) -> bool:
    """Return True for a link that earlier pages had too, as a menu beside a "next" arrow has."""
    is_arrow = link.url == origin.page.next_page or "points_onward" in link.features
    return site.links_on_taken[page_key(link.url)] > 1 and not is_arrow


def _share_of_strangers(site: Site, group: LinkGroup, key: str) -> float:
    """Return the share of the pages outside a link's group that link to its page, or -1.

    A section of the site is linked from everywhere, and an album only from its neighbours.
    """
    strangers = site.pages_read - group.answers - 1
    if key not in group.mutual_links or strangers < 1:
        return -1
    return max(site.links_on_read[key] - group.mutual_links[key] - 1, 0) / strangers


def _of_probed_members(group: LinkGroup, origin: Visit) -> Features:
    expected = group.evidence.get("group_expected_yield", 0)
    return group.evidence | {
        "best_yield_of_origin": origin.best_yield,
        "share_of_best_yield": expected / max(origin.best_yield, 1),
        "content_yield_of_origin": origin.content_yield,
        "list_yield_of_origin": origin.list_yield,
        "yield_over_content": expected / (1 + origin.content_yield),
        "yield_over_own": expected / (1 + origin.features.get("origin_pictures", 0)),
    }
