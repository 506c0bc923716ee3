"""Finding the one picture that a page is about, at the best size that it offers."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import unquote

from . import regions, sources
from .declared import metadata_pictures
from .layout import Anchor, pixels
from .page import Page
from .sizes import is_small_copy, is_variant, larger_file
from .urls import is_picture, on_site, site_of, split, stem_of

# Points for an image, on top of those for its size. Above 0, it may be the main picture.
UNKNOWN_SIZE = 1
DECLARED = 2  # the page's metadata names it
LINKS_TO_FILE = 1.5
NAMED_MAIN = 1.5
NAMED_AS_PAGE = 1.5
IN_CONTENT = 0.5
IN_CHROME = -2.5
FURNITURE = -4  # named as a logo, an icon or the like
SMALL_COPY = -1.5
LINKS_AWAY = -0.75  # again if to a home page or another site
ONE_OF_MANY = -2
STRIP = -3  # shaped as a banner
DRAWING = -0.75
UNSHOWN = 0.9  # all that a picture gets that is only declared or linked
_TOO_LARGE_FOR_AN_ICON = 3

_FURNITURE = re.compile(
    r"(?<![a-z])(?:logo|icon|favicon|avatar|gravatar|banner|sprite|spacer|blank|pixel|button|btn"
    r"|badge|emoji|smil(?:ey|ie)|spinner|loading|loader|placeholder|captcha|arrow|rss|ad|advert"
    r"|counter|fullscreen|masthead|header|next|prev|previous)s?(?![a-z])|logo\b",
    re.I,
)
_BRANDING = re.compile(r"logo|banner|header|masthead|placeholder|(?<![a-z])ad", re.I)
_NAMED_MAIN = re.compile(
    r"main|photo|picture|full|large|big|zoom|hero|detail|slide|comic|artwork|wallpaper|attachment"
    r"|current|viewer|original|the_?image|#image|#img",
    re.I,
)
_NEW_FORMAT = re.compile(r"webp|avif|jxl")  # a copy of the <img> for newer browsers
_STYLE_SIZE = re.compile(r"(?<![\w-])(width|height)\s*:\s*(\d{1,5})px")
_MOST_IMAGES, _MOST_DECLARED = 2000, 8


@dataclass
class Picture:
    url: str
    points: float
    node: int = 0  # 0 when the page does not show it
    shown: str = ""


def find_picture(page: Page) -> Picture | None:
    best = max(pictures_of(page), key=lambda picture: picture.points, default=None)
    return best if best and best.points > 0 else None


def pictures_of(page: Page) -> list[Picture]:
    """Every picture that might be the main one, with its points."""
    declared = [
        url
        for url in metadata_pictures(page)[:_MOST_DECLARED]
        if not _FURNITURE.search(split(url)[1])
    ]
    nodes = sorted(page.pictures)[:_MOST_IMAGES]
    alike = Counter(page.locate(node)[0] for node in nodes)
    found = []
    for node in nodes:
        files = [url for href in _files(page, node) if (url := page.resolve(href))]
        if not files:
            continue
        link = _link_around(page, node)
        shown = page.resolve(page.pictures[node]) if page.pictures[node][0] != "#" else None
        picture = Picture(files[0], _size_points(page, node), node, shown or files[0])
        picture.points += _setting_points(page, picture, link)
        picture.points += ONE_OF_MANY * (alike[page.locate(node)[0]] > 2 and link is not None)
        if link and is_picture(link.url):
            files.append(link.url)
        if any(url in files or is_variant(url, picture.shown) for url in declared):
            picture.points += DECLARED
        found.append(picture)

    if best := max(found, key=lambda picture: picture.points, default=None):
        best.url = larger_file(page, best.url, best.shown, _link_around(page, best.node), declared)
    if declared and not (best and best.points > 0 and _is_declared(best, declared)):
        found.append(Picture(larger_file(page, declared[0], declared[0], None, []), UNSHOWN))
    elif not (best and best.points > 0) and (linked := larger_file(page, "", "", None, [])):
        found.append(Picture(linked, UNSHOWN))
    return found


def _is_declared(picture: Picture, declared: list[str]) -> bool:
    return any(is_variant(url, picture.shown) or url == picture.url for url in declared)


def _files(page: Page, node: int) -> Iterator[str]:
    """From the likeliest to be large: the image's originals, its `<source>`s, its own files."""
    outline = page.outline
    if outline.tag[node] not in ("img", "amp-img"):
        yield page.pictures[node]
        return
    attributes = outline.attributes(node)
    yield from sources.originals(attributes)
    holder = outline.parent[node]
    while outline.tag[holder] == "source":  # the parser does not know that it has no content
        holder = outline.parent[holder]
    if outline.tag[holder] == "picture":
        offers = [outline.attributes(part) for part in range(node, holder, -1)]
        sets = [sources.widest(at.get("data-srcset") or at.get("srcset", "")) for at in offers]
        own = pixels(attributes.get("width"))
        url, width = max(sets, key=lambda entry: entry[1])
        if width and width >= own:
            yield url
        elif not sets[0][0]:
            for offer, (url, _) in zip(reversed(offers), reversed(sets), strict=True):
                media = offer.get("media", "")
                if url and (
                    "min-width" in media or not (media or _NEW_FORMAT.search(offer.get("type", "")))
                ):
                    yield url
    yield from sources.offered(attributes)


def _link_around(page: Page, node: int) -> Anchor | None:
    for _ in range(5):
        if node in page.anchor_at:
            return page.anchor_at[node]
        node = page.outline.parent[node]
    return None


def _size_points(page: Page, node: int) -> float:
    """0 at 150 pixels across, and a point and a half for each doubling."""
    attributes = page.outline.attributes(node)
    styled = dict(_STYLE_SIZE.findall(attributes.get("style", "")))
    width, height = (
        pixels(attributes.get(side) or styled.get(side)) for side in ("width", "height")
    )
    offered = sources.widest(attributes.get("srcset") or attributes.get("data-srcset", ""))[1]
    if max(width, height) <= 1:
        width, height = int(min(offered, 600)), 0
    if not width and not height:
        return UNKNOWN_SIZE
    across = math.sqrt(width * height) or max(width, height) * 0.85
    is_strip = (
        width and height and ((width > 3.5 * height and height < 260) or height > 3.5 * width)
    )
    return min(1.5 * math.log2(across / 150), 4) + STRIP * bool(is_strip)


def _setting_points(page: Page, picture: Picture, link: Anchor | None) -> float:
    outline, node = page.outline, picture.node
    attributes, setting = outline.attributes(node), page.locate(node)[1]
    parent = outline.parent[node]
    names = " ".join(outline.classes(part) for part in (node, parent, outline.parent[parent]))
    path = unquote(split(picture.shown)[1])
    stem = stem_of(picture.shown).lower()
    label = attributes.get("alt", "").strip().lower()
    own = stem_of(page.url).lower()
    as_page = (len(stem) > 3 and stem in page.title.lower()) or (
        len(label) > 3 and page.title.lower().startswith(label) and "logo" not in label
    )
    to_file = link is not None and is_picture(link.url)
    own_names = f"{outline.classes(node)} {outline.classes(parent)}".split()
    marks = " ".join(name for name in own_names if "lazy" not in name and "loading" not in name)
    marks += " " + "/".join(path.split("/")[-2:])
    is_home = link is not None and split(link.url)[1:] in (("/", ""), ("/index.html", ""))
    is_offsite = link is not None and not to_file and not on_site(link.url, site_of(page.url))
    furniture = _FURNITURE.search(marks)
    is_logo = "logo" in label.split() or (furniture and _BRANDING.search(marks))
    return (
        IN_CHROME * bool(setting & (regions.CHROME | regions.COMMENT))
        + IN_CONTENT * bool(setting & (regions.MAIN | regions.ITEM))
        + FURNITURE * bool(is_logo or (furniture and picture.points < _TOO_LARGE_FOR_AN_ICON))
        + SMALL_COPY * (not to_file and is_small_copy(picture.shown))
        + DRAWING * (path.endswith((".gif", ".svg")) or "src" not in attributes)
        + LINKS_TO_FILE * to_file
        + LINKS_AWAY
        * ((link is not None and not to_file and link.url != page.url) + (is_home or is_offsite))
        + NAMED_MAIN * bool(_NAMED_MAIN.search(f"{names} {attributes.get('itemprop', '')}"))
        + NAMED_AS_PAGE * (not is_home and (as_page or (len(own) > 3 and own in stem)))
    )
