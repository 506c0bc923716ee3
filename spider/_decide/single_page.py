"""Which pictures are a page's own, from that page alone: no other page is seen, and no file."""

from collections import Counter, defaultdict
from statistics import fmean, median

from .._extract.summary import Features, Link, PageSummary, Picture
from .._page import links
from .model import Model, shipped
from .scoring import with_group
from .site import folder_of, url_of

_AVERAGED = ("stated_width", "links_to_file", "url_says_icon", "suffix_is_jpeg", "label_length")
_NEARLY = 0.8
_NOT_UNLIKELY, _SERIES = 0.15, 4  # a chance, and a number of pictures
_PLAUSIBLE = 0.05  # the least chance of a main picture


def features_of(page: PageSummary) -> list[Features]:
    """Return the features of each of a page's pictures."""
    groups: defaultdict[str, list[Picture]] = defaultdict(list)
    for picture in page.pictures:
        groups[picture.group].append(picture)
    in_content = [
        p
        for p in page.pictures
        if not {"in_header", "in_footer", "url_says_icon"} & p.features.keys()
    ]
    shared = {f"page_{name}": value for name, value in page.features.items()}
    shared |= {
        "page_names_item": links.names_item(page.url),
        "page_names_album": links.names_album(page.url),
        "page_is_home": links.is_front_page(page.url),
        "page_files": sum("links_to_file" in picture.features for picture in in_content),
        "page_tiles": sum("links_to_page" in picture.features for picture in in_content),
    }
    widest = max((picture.features.get("stated_width", 0) for picture in in_content), default=0)
    largest_group = max(Counter(picture.group for picture in in_content).values(), default=1)
    ranks = {picture: at for at, picture in enumerate(in_content, 1)}
    of_groups = {name: _of_group(members, largest_group) for name, members in groups.items()}
    return [
        picture.features
        | shared
        | of_groups[picture.group]
        | {
            "rank_in_content": ranks.get(picture, 0),
            "share_of_widest": picture.features.get("stated_width", 0) / max(widest, 1),
            "in_pages_folder": url_of(picture).startswith(folder_of(page.url) + "/"),
        }
        for picture in page.pictures
    ]


def _of_group(members: list[Picture], largest_group: int) -> Features:
    found = {f"group_{name}": fmean(p.features.get(name, 0) for p in members) for name in _AVERAGED}
    return found | {"share_of_largest_group": len(members) / largest_group}


def chances_of(page: PageSummary, model: Model | None = None) -> list[float]:
    """Return for each picture the chance that it is one of the page's own."""
    if page.states_contents or page.is_file:
        return [1] * len(page.pictures)
    scores = list(map((model or shipped("single_page")).score, features_of(page)))
    groups: defaultdict[str, list[float]] = defaultdict(list)
    for picture, score in zip(page.pictures, scores, strict=True):
        groups[picture.group].append(score)
    middles = {name: [median(members)] for name, members in groups.items()}
    return [with_group(s, middles[p.group]) for p, s in zip(page.pictures, scores, strict=True)]


def own_pictures(page: PageSummary, model: Model | None = None) -> list[Picture]:
    """Return the pictures that a page is about, in its order."""
    chances = chances_of(page, model)
    by_picture = dict(zip(page.pictures, chances, strict=True))
    likely = [picture for picture, chance in by_picture.items() if chance >= 0.5]
    return likely or _best_series(by_picture)


def _best_series(chances: dict[Picture, float]) -> list[Picture]:
    """Return the longest group of possible pictures, for a page with nothing better."""
    possible = [picture for picture, chance in chances.items() if chance >= _NOT_UNLIKELY]
    for name, size in Counter(picture.group for picture in possible).most_common(1):
        if size >= _SERIES:
            return [picture for picture in possible if picture.group == name]
    return []


def main_picture(page: PageSummary, model: Model | None = None) -> Picture | None:
    """Return the one picture that a page is most about."""
    chances = chances_of(page, model)
    groups: defaultdict[str, list[tuple[float, Picture]]] = defaultdict(list)
    for picture, chance in zip(page.pictures, chances, strict=True):
        if chance >= _PLAUSIBLE:
            groups[picture.group].append((chance, picture))
    if not groups:
        return None
    # A picture that stands alone is the subject rather than one of a strip, or else the first is.
    leaders = [_leaders(members) for members in groups.values()]
    return max(leaders, key=lambda some: some[0][0] / len(some) ** 0.5)[0][1]


def _leaders(members: list[tuple[float, Picture]]) -> list[tuple[float, Picture]]:
    """Return those of a group that are about as likely and as wide as any."""
    best = max(chance for chance, _ in members)
    likely = [member for member in members if member[0] >= _NEARLY * best]
    widest = max(picture.shown_size[0] for _, picture in likely)
    return [member for member in likely if member[1].shown_size[0] >= _NEARLY * widest]


def targets_of(page: PageSummary, only_dominant_cluster: bool = False) -> list[Link | Picture]:
    """Return the links of a page's dominant cluster, and its own pictures, in its order."""
    listed = [k for k in page.links if page.states_contents or "in_dominant_cluster" in k.features]
    own = set() if only_dominant_cluster else set(own_pictures(page))
    urls = {link.url for link in listed}
    pictures = [
        picture
        for picture in page.pictures
        if picture.link not in urls
        and (picture in own or "in_dominant_cluster" in picture.features)
    ]
    members: list[Link | Picture] = [*listed, *pictures]
    return sorted(members, key=lambda member: member.order)
