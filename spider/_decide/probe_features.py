"""The features of the page model that only a probe can give: of the page behind a link."""

from collections.abc import Iterable, Sequence

from .._extract.summary import BOILERPLATE, Features, Link, PageSummary, Picture, without_zeros
from .._files.measured import Measured
from .._originals.sizes import bare_name
from .._page.urls import names_media
from .candidates import LinkCandidate, LinkGroup, Visit
from .site import Site, folder_of, is_tile, page_key, url_of
from .url_relations import likeness

_CONTENT_SIZE, _TILE_SIZE = 250, 120  # pixels across
_FEW_PAGES = 3
# Of the pages behind a group's links.
_AVERAGED_TARGET = (
    "new_pictures new_tiles new_size has_content_size new_in_our_groups new_in_our_folders"
    " names_like_ours same_template same_title links_back lists_origin target_prose yield"
    " thumbnail_name like_its_group"
    " target_is_file shows_thumbnail has_links_of_group back_is_current back_in_content"
    " marks_other_as_current pictures_for_prose"
).split()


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


def _mean(name: str, members: Iterable[LinkCandidate]) -> float:
    return _share(member.evidence.get(name, 0) for member in members)


def _of_new_pictures(site: Site, origin: Visit, page: PageSummary, new: list[Picture]) -> Features:
    urls = [url_of(picture) for picture in new[:200]]
    folders, some = list(map(folder_of, urls)), urls[:: len(urls) // 4 + 1]
    return {
        "new_pictures": sum(not is_tile(picture) for picture in new),
        "new_tiles": sum(map(is_tile, new)),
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
    urls = [url_of(picture) for picture in page.pictures[:60] if not is_tile(picture)]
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


def _share(values: Iterable[float]) -> float:
    found = list(values)
    return sum(found) / len(found) if found else 0


def _overlap(one: frozenset[int], other: frozenset[int]) -> float:
    shared = len(one & other)
    return shared / max(len(one) + len(other) - shared, 1)
