"""Everything that a page displays, each with points for how much it looks like content."""

import math
import re
from collections import Counter
from dataclasses import dataclass

from ..._actions.signs import actions_of
from ..._extract.images import Image as Element
from ..._originals.sizes import (
    identity,
    is_of_theme,
    is_thumbnail,
    names_furniture,
    same_name,
    stated_width,
)
from ..._page import links, regions, words
from ..._page.css import background_in
from ..._page.layout import pixels
from ..._page.mentions import mentions_in, widest
from ..._page.metadata import declared_pictures
from ..._page.page import Page
from ..._page.urls import file_name, names_media, split, stem_of

# Points for an image, on top of those for its size. Above 0, it may be content.
UNKNOWN_SIZE = 1
DECLARED = 2  # the page's metadata names it
LINKS_TO_FILE = 1.5
NAMED_SUBJECT = 1.5
NAMED_AS_PAGE = 1.5
IN_CONTENT = 0.5
IN_CHROME = -3.5
FURNITURE = -4  # named as a logo, an icon or the like
REPEATED = -2  # the same file stands in several places
THUMBNAIL = -1.5
LINKS_AWAY = -0.75  # again if to a home page or another site
STRIP = -3  # shaped as a banner
DRAWING = -0.75
BACKDROP = -0.75
BEACON = -2  # no file, no size, no label, and on another site
FIRST = 1  # of those that are more than on display
FILM = 5
_TOO_LARGE_FOR_AN_ICON = 3

# What the points come to: 1 for being on display, 3 for about 600 pixels across.
SHOWN, MORE_THAN_SHOWN, PROMINENT = 0.95, 1.6, 3.0
SMALL = 330  # pixels across, up to which an image is a thumbnail
_STYLE_SIZE = re.compile(r"(?<![\w-])(width|height)\s*:\s*(\d{1,5})px")
_STYLE_RULE = re.compile(r"([.#][\w-]{1,80})\s{0,9}\{([^{}]{1,2000})\}")
_NOT_DISPLAYED = ("html", "body", "meta", "link", "source", "input", "option", "form", "video")
_MOST_DECLARED = 8


@dataclass(eq=False)
class Image(Element):
    place: tuple[str, ...] = ()
    setting: int = 0  # the regions that it lies in
    across: float = 0  # its size on the page, or 0 if that is not stated
    points: float = 0
    is_declared: bool = False
    is_furniture: bool = False

    @property
    def is_small(self) -> bool:
        return self.across <= SMALL if self.across else is_thumbnail(self.shown)


def declared_by(page: Page) -> list[str]:
    urls = declared_pictures(page.document)[:_MOST_DECLARED]
    return [url for url in urls if not names_furniture(url)]


def images_of(page: Page, declared: list[str]) -> list[Image]:
    sources = _styled(page) | page.pictures
    sources = {n: s for n, s in sources.items() if page.outline.tag[n] not in _NOT_DISPLAYED}
    films = dict(_films(page))
    videos = page.document.elements("video")
    posters = {
        name for at, video in videos for name in (video.get("poster"), page.pictures.get(at))
    }
    sources = {node: source for node, source in sources.items() if source not in posters}
    repeats = Counter(sources.values())
    names = Counter(stem_of(f"//x/{source}") for source in repeats)
    found = []
    for node, source in sorted((sources | films).items()):
        if not (source and (shown := page.resolve(source))):
            continue
        if _links_by_other_scheme(page, node):
            continue
        if node in page.pictures and not page.displays(node) and actions_of(page).acts(shown):
            continue
        image = Image(node, shown, is_film=node in films)
        image.place, image.setting = page.locate(node)
        _find_link(page, image)
        image.is_declared = any(_is_same(url, image, names[stem_of(shown)] < 3) for url in declared)
        if image.is_declared:
            image.setting &= ~(regions.AD | regions.SIDE)
        if image.setting & regions.HEADER and _heads_article(page, node):
            image.setting &= ~regions.HEADER
        image.points = FILM if image.is_film else _size_points(page, image)
        image.points += _setting_points(page, image) + DECLARED * image.is_declared
        image.points += REPEATED * (repeats[source] > 3 and image.across <= SMALL)
        found.append(image)
    for image in [image for image in found if image.points > 2 and not image.is_small][:1]:
        image.points += FIRST
    return found


def without_frame(page: Page, images: list[Image], frame: frozenset[int]) -> list[Image]:
    """Less those that the page before had in the same place, unless nothing else is left."""
    own = (
        [image for image in images if page.mark(image.node, image.shown) not in frame]
        if frame
        else images
    )
    return own if any(image.points > 0 for image in own) else images


def _is_same(url: str, image: Image, by_name: bool) -> bool:
    if url == image.link or identity(url) == identity(image.shown):
        return True
    return by_name and len(stem_of(url)) > 3 and same_name(url, image.shown)


def _films(page: Page) -> list[tuple[int, str]]:
    """A film that plays by itself, with no controls, is decoration."""
    sources = page.outline.named("source")
    return [
        (node, hrefs[0])
        for node, video in page.document.elements("video")
        if "controls" in video or "autoplay" not in video
        if (
            hrefs := [
                mention.href
                for part in (node, *page.within(sources, node))
                for mention in mentions_in("", page.outline.attributes(part))
                if mention.slot.endswith("src")
            ]
        )
    ]


def _styled(page: Page) -> dict[int, str]:
    """The backgrounds that a style sheet in the page gives to one class or id each."""
    outline = page.outline
    rules = {
        name.lstrip("."): background
        for node in outline.named("style")
        if "url(" in (sheet := outline.element(node).text or "")
        for name, body in _STYLE_RULE.findall(sheet)
        if names_media(background := background_in(body))
    }
    if len(rules) < 3:  # fewer are the theme's
        return {}
    return {
        node: rules[name]
        for node in range(1, len(outline.tag))
        for name in outline.classes(node).split()
        if name in rules
    }


def _heads_article(page: Page, node: int) -> bool:
    around = page.ancestors(node, 12)
    return any(
        page.outline.tag[n] == "article" and not page.regions[n] & regions.HEADER for n in around
    )


def _links_by_other_scheme(page: Page, node: int) -> bool:
    """Then it is the thumbnail of something that we do not follow."""
    link = page.outline.parent[node]
    is_unresolved = page.outline.tag[link] == "a" and link not in page.anchor_at
    return is_unresolved and "://" in page.outline.attributes(link).get("href", "")[:10]


def _find_link(page: Page, image: Image) -> None:
    for node in page.ancestors(image.node, 6):
        if (anchor := page.anchor_at.get(node)) and anchor.url != page.url:
            if actions_of(page).acts_in_list(anchor.url):
                image.action = anchor.url
            else:
                image.link, image.link_node = anchor.url, node
            return


def _size_points(page: Page, image: Image) -> float:
    """0 at 150 pixels across, and a point and a half for each doubling."""
    attributes = page.outline.attributes(image.node)
    styled = dict(_STYLE_SIZE.findall(attributes.get("style", "")))
    width, height = (
        pixels(attributes.get(side) or styled.get(side)) for side in ("width", "height")
    )
    if max(width, height) > 1:
        image.width, image.height = width, height
    else:
        offered = widest("", attributes.get("srcset") or attributes.get("data-srcset", ""))
        stated = (offered and offered[0].width) or stated_width(image.shown)
        width, height = int(min(stated, 600)), 0
    if not width and not height:
        return UNKNOWN_SIZE
    image.across = math.sqrt(width * height) or max(width, height) * 0.85
    is_strip = (width > 3.5 * height > 0 and height < 260) or (
        height > 3.5 * width > 0 and width < 260
    )
    return min(1.5 * math.log2(image.across / 150), 4) + STRIP * is_strip


def _setting_points(page: Page, image: Image) -> float:
    outline, node, link = page.outline, image.node, image.link
    attributes, title = outline.attributes(node), page.document.title.lower()
    stem, own = stem_of(image.shown).lower(), stem_of(page.url).lower()
    label = attributes.get("alt", "").strip().lower()
    as_page = (len(stem) > 3 and stem in title) or (len(label) > 3 and title.startswith(label))
    to_file = names_media(link)
    to_page = bool(link) and not to_file
    is_home = to_page and links.is_front_page(link)

    own_names = page.names_around(node, 2).split()
    marks = " ".join(name for name in own_names if "lazy" not in name and "loading" not in name)
    is_logo = (
        "logo" in label.split() or is_of_theme(image.shown) or words.has(words.BRANDING, marks)
    )
    is_logo = is_logo or (
        words.has(words.BRANDING, file_name(image.shown))
        and not image.across > SMALL < image.height
    )
    is_furniture = words.has(words.FURNITURE, marks) or names_furniture(image.shown)
    image.is_furniture = (is_logo and not image.is_declared) or (
        is_furniture and image.points < _TOO_LARGE_FOR_AN_ICON
    )
    names = f"{page.names_around(node, 3)} {attributes.get('itemprop', '')}"
    return (
        IN_CHROME * bool(image.setting & (regions.CHROME | regions.COMMENT))
        + IN_CONTENT * bool(image.setting & (regions.MAIN | regions.ITEM))
        + FURNITURE * image.is_furniture
        + THUMBNAIL * (not to_file and image.across <= SMALL and is_thumbnail(image.shown))
        + DRAWING * split(image.shown)[1].endswith((".gif", ".svg"))
        + BACKDROP * (outline.tag[node] not in ("img", "amp-img", "video"))
        + BEACON
        * (
            not (image.across or label or names_media(image.shown))
            and links.is_offsite(image.shown, page.url)
        )
        + LINKS_TO_FILE * to_file
        + LINKS_AWAY * (to_page + (is_home or (to_page and links.is_offsite(link, page.url))))
        + NAMED_SUBJECT * words.has(words.SUBJECT, names)
        + NAMED_AS_PAGE * (not is_home and (as_page or (len(own) > 3 and own in stem)))
    )
