"""The features of the page model: of a link, of the page it is on, and of the page behind it."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from statistics import fmean

from ...clustering import levenshtein
from .._extract.anchors import url_features
from .._extract.summary import BOILERPLATE, Features, Link, PageSummary, Picture, without_zeros
from .._files.measured import Measured
from .._originals.sizes import bare_name
from .._page import links
from .._page.series import counter, step
from .._page.urls import names_media
from .candidates import LinkCandidate, LinkGroup, Visit
from .site import Site, folder_of, page_key, url_of

_SUFFIX = re.compile(r"\.(?:s?html?|php|aspx?)$")
_DEEPEST, _MOST_COUNTED = 5, 5
_CONTENT_SIZE, _TILE_SIZE = 250, 120  # pixels across
_FEW_PAGES = 3
_OUT_OF_CHAIN: Features = {"came_by_this_group": 0, "length_of_chain": 0}
# Of the link that led to a page.
_INHERITED = (
    "in_dominant_cluster is_next_page has_image image_beside points_onward points_back in_menu"
    " group_size same_template text_says_gallery is_offsite origin_url_is_below origin_step"
).split()
# Of a URL, where it matters whether the page's own URL says the same.
_OF_URL_WORDS = (
    "url_says_gallery url_says_utility url_says_taxonomy url_is_utility url_names_album"
    " url_names_item"
).split()
# Of a group's links, and of the pages behind them.
_AVERAGED_LINK = (
    "in_dominant_cluster has_image image_beside text_length text_is_number text_says_utility"
    " text_has_year text_says_gallery url_says_utility url_says_gallery also_in_boilerplate"
).split()
_AVERAGED_TARGET = (
    "new_pictures new_tiles new_size has_content_size new_in_our_groups new_in_our_folders"
    " names_like_ours same_template same_title links_back lists_origin target_prose yield"
    " thumbnail_name like_its_group"
    " target_is_file shows_thumbnail has_links_of_group back_is_current back_in_content"
    " marks_other_as_current pictures_for_prose"
).split()


def likeness(one: str, other: str) -> float:
    """Return from 0 to 1 how alike two texts are, by their edit distance."""
    one, other = one[-120:], other[-120:]
    return 1 - levenshtein(one, other) / max(len(one), len(other), 1)


def of_visit(site: Site, visit: Visit) -> Features:
    """Return the features that all the links of a taken page share."""
    page, own = visit.page, site.own_pictures(visit.page)
    found = {f"origin_{name}": value for name, value in page.features.items()}
    found |= {
        "level": min(visit.level, _DEEPEST),
        "origin_has_next": bool(page.next_page),
        "origin_size": visit.largest**0.5,
        "origin_pictures": sum(not _is_tile(picture) for picture in own),
        "origin_tiles": sum(map(_is_tile, own)),
        "origin_files": sum(names_media(picture.link) for picture in own),
        "origin_names_item": links.names_item(page.url),
        "origin_is_offsite": links.is_offsite(page.url, site.start.url),
        "start_is_top": not any(_is_below(site.start.url, link.url) for link in site.start.links),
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
            "group_leads_up": any(_is_below(visit.page.url, link.url) for link in members[:50]),
            "group_lies_below": fmean(_is_below(link.url, visit.page.url) for link in members[:50]),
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
        | _between("origin", origin.page.url, link.url)
        | _between("start", site.start.url, link.url)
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


def of_target(
    site: Site,
    candidate: LinkCandidate,
    page: PageSummary,
    files: Sequence[Measured],
) -> Features:
    """Return what a probe has shown: the page behind a link, and a few of its files."""
    new, group = site.new_pictures(page), candidate.group
    size = max((file.area for file in files), default=0) ** 0.5
    promised = len(new) * (size > _TILE_SIZE)
    found = {f"target_{name}": value for name, value in page.features.items()}
    found |= {
        "is_probed": 1,
        "new_size": size,
        "new_least_size": min((file.area for file in files), default=0) ** 0.5,
        "new_over_origin": size / candidate.origin.largest**0.5 if candidate.origin.largest else 0,
        "new_jpegs": _share(file.suffix == "jpg" for file in files),
        "new_flatness": _share(file.flatness for file in files),
        "has_content_size": size > _CONTENT_SIZE,
        "yield": promised,
        "pictures_for_prose": promised / (1 + page.features.get("prose", 0) / 300),
        "like_its_group": _overlap(page.template, group.template),
        "target_has_next": bool(page.next_page),
    }
    found |= _of_new_pictures(site, candidate.origin, page, new)
    found |= _of_kinship(site, candidate, page)
    found |= _of_thumbnail(site, candidate.link, page, files, candidate.thumbnail)
    return without_zeros(found)


def sum_up(group: LinkGroup) -> None:
    """Work out a group's evidence from that of its members whose pages have answered."""
    if not (members := group.answered):
        return
    found = {f"group_{name}": _mean(name, members) for name in _AVERAGED_TARGET}
    with_thumbnails = [each for each in members if "thumbnail_size" in each.evidence]
    for name in ("thumbnail_pixels", "thumbnail_size"):
        found[f"group_{name}"] = _mean(name, with_thumbnails) or group.evidence.get(
            f"group_{name}", 0
        )
    found["group_probes"] = min(len(members), 12)
    found["group_expected_yield"] = found["group_yield"] * group.size
    group.evidence, origin = found, members[0].origin
    expected = found["group_expected_yield"]
    origin.best_yield = max(origin.best_yield, expected)
    if BOILERPLATE.isdisjoint(members[0].link.features):
        origin.content_yield = max(origin.content_yield, expected)
    if "in_dominant_cluster" in members[0].link.features:
        origin.list_yield = max(origin.list_yield, expected)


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


def _mean(name: str, members: Iterable[LinkCandidate]) -> float:
    return _share(member.evidence.get(name, 0) for member in members)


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


def _of_new_pictures(site: Site, origin: Visit, page: PageSummary, new: list[Picture]) -> Features:
    urls = [url_of(picture) for picture in new[:200]]
    folders, some = list(map(folder_of, urls)), urls[:: len(urls) // 4 + 1]
    return {
        "new_pictures": sum(not _is_tile(picture) for picture in new),
        "new_tiles": sum(map(_is_tile, new)),
        "new_files": sum(names_media(picture.link) for picture in new),
        "new_films": sum("is_film" in picture.features for picture in new),
        "new_largest_group": max((p.features.get("group_size", 1) for p in new), default=0),
        "old_pictures": len(site.own_pictures(page)) - len(new),
        "share_of_new_pictures": len(new) / max(len(site.own_pictures(page)), 1),
        "new_with_known_names": _share(site.names_on_taken[bare_name(url)] > 0 for url in urls),
        "new_in_our_groups": _share(picture.group in site.picture_groups for picture in new),
        "new_in_origins_groups": len({picture.group for picture in new} & origin.picture_groups),
        "new_in_our_folders": _share(folder in site.folders for folder in folders),
        "new_beside_our_folders": _share(folder_of(f) in site.parent_folders for f in folders),
        "new_near_gallery": _share(p.features.get("near_gallery", 0) for p in new),
        "new_near_logo": _share(p.features.get("near_logo", 0) for p in new),
        "new_near_hero": _share(p.features.get("near_hero", 0) for p in new),
        "new_icons": _share("url_says_icon" in picture.features for picture in new),
        "names_like_ours": max(
            (likeness(a, b) for a in some for b in origin.sample_urls), default=0
        ),
    }


def _of_kinship(site: Site, candidate: LinkCandidate, page: PageSummary) -> Features:
    """Return how the page behind a link stands to the page that the link is on."""
    origin, start = candidate.origin, site.start
    keys = {page_key(link.url): link for link in page.links}
    back = keys.get(page_key(origin.page.url))
    said_of_origin = back.features if back else {}
    crumbs = [key for key, link in keys.items() if "is_breadcrumb" in link.features]
    fresh = [link for key, link in keys.items() if site.links_on_read[key] <= _FEW_PAGES]
    tiles = {key for key, link in keys.items() if link.thumbnail}
    title = candidate.link.title.lower()
    return {
        "same_template": _overlap(page.template, origin.page.template),
        "start_template": _overlap(page.template, start.template),
        "same_title": likeness(page.title, origin.page.title),
        "same_heading": likeness(page.heading, origin.page.heading) if page.heading else 0,
        "start_title": likeness(page.title, start.title),
        "title_is_link_text": len(title) > 2 and title in f"{page.title} {page.heading}".lower(),
        "links_back": bool(back),
        "lists_origin": bool(back and back.thumbnail),
        "back_is_previous": said_of_origin.get("points_back", 0),
        "back_is_next": said_of_origin.get("points_onward", 0),
        "back_is_up": said_of_origin.get("points_up", 0),
        "back_is_breadcrumb": said_of_origin.get("is_breadcrumb", 0),
        "back_is_listed": said_of_origin.get("in_dominant_cluster", 0),
        "back_is_current": said_of_origin.get("is_marked_current", 0),
        "back_in_content": bool(back) and BOILERPLATE.isdisjoint(said_of_origin),
        "marks_other_as_current": any(
            "is_marked_current" in link.features and "in_menu" in link.features
            for link in page.links
            if link is not back
        ),
        "has_links_of_group": _share(key in keys for key in candidate.group.mutual_links),
        "back_in_menu": said_of_origin.get("in_menu", 0),
        "start_is_breadcrumb": page_key(start.url) in crumbs,
        "breadcrumbs_omit_origin": bool(crumbs) and page_key(origin.page.url) not in crumbs,
        "more_breadcrumbs": len(crumbs) - origin.page.features.get("breadcrumbs", 0),
        "tile_overlap": len(tiles & origin.tiles) / max(len(origin.tiles), 1),
        "new_links": len(fresh),
        "tiles_already_taken": _share(site.is_taken[key] > 0 for key in tiles),
        "has_origins_list": len({link.group for link in fresh} & origin.list_groups),
        "target_points_onward": any("points_onward" in link.features for link in page.links),
    }


def _of_thumbnail(
    site: Site, link: Link, page: PageSummary, files: Sequence[Measured], thumbnail: Measured | None
) -> Features:
    """Return whether the page behind a link shows what the link's thumbnail does."""
    if not link.thumbnail:
        return {}
    urls = [url_of(picture) for picture in page.pictures[:60] if not _is_tile(picture)]
    name = bare_name(link.thumbnail)
    found: Features = {
        "thumbnail_name": max((likeness(name, bare_name(url)) for url in urls), default=0),
        "shows_thumbnail": link.thumbnail in urls,
    }
    if thumbnail and (small := thumbnail.sketch):
        sketches = filter(None, (file.sketch for file in files))
        found["thumbnail_size"] = thumbnail.area**0.5
        found["thumbnail_pixels"] = max((large.likeness(small) for large in sketches), default=0)
    return found


@lru_cache(maxsize=512)
def _between(name: str, page_url: str, url: str) -> Features:
    """Return how a link's URL stands to a page's."""
    page_path, path = _path_of(page_url), _path_of(url)
    pairs = enumerate(zip(page_path, path, strict=False))
    shared = next((at for at, (a, b) in pairs if a != b), min(len(page_path), len(path)))
    before, after = url_features(page_url), url_features(url)
    changes = {f"{name}_change_in_{w}": after.get(w, 0) - before.get(w, 0) for w in _OF_URL_WORDS}
    return without_zeros(
        changes
        | {
            f"{name}_url_is_below": _is_below(url, page_url),
            f"{name}_url_is_above": _is_below(page_url, url),
            f"{name}_url_extends": links.lies_below(url, page_url),
            f"{name}_same_folder": url.startswith(folder_of(page_url) + "/"),
            f"{name}_is_sibling": folder_of(page_path) == folder_of(path),
            f"{name}_is_peer": links.is_peer(url, page_url),
            f"{name}_same_path": page_path == path,
            f"{name}_same_list": counter(url)[0] == counter(page_url)[0],
            f"{name}_folders_deeper": path.count("/") - page_path.count("/"),
            f"{name}_url_likeness": likeness(page_url.split("/", 3)[-1], url.split("/", 3)[-1]),
            f"{name}_shared_name": shared - page_path.rfind("/") - 1,
            f"{name}_step": max(-2, min(step(page_url, url) or 0, 2)),
        }
    )


@lru_cache(maxsize=4096)
def _path_of(url: str) -> str:
    return _SUFFIX.sub("", "/" + page_key(url).partition("?")[0].partition("/")[2]).rstrip("/")


def _is_below(url: str, page_url: str) -> bool:
    return _path_of(url).startswith(_path_of(page_url) + "/")


def _is_tile(picture: Picture) -> bool:
    return bool(picture.link) and not names_media(picture.link)


def _share(values: Iterable[float]) -> float:
    found = list(values)
    return sum(found) / len(found) if found else 0


def _overlap(one: frozenset[int], other: frozenset[int]) -> float:
    shared = len(one & other)
    return shared / max(len(one) + len(other) - shared, 1)
