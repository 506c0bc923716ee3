"""Every element that displays a picture or a film, and where a click on it leads."""

import re
from dataclasses import dataclass

from .._actions.signs import actions_of
from .._page import regions
from .._page.css import background_in
from .._page.layout import pixels
from .._page.mentions import mentions_in
from .._page.page import Page
from .._page.urls import WEB, names_media

_STYLE_SIZE = re.compile(r"(?<![\w-])(width|height)\s*:\s*(\d{1,5})px")
_STYLE_RULE = re.compile(r"([.#][\w-]{1,80})(?:::?(?:before|after))?\s{0,9}\{([^{}]{1,2000})\}")
_NOT_DISPLAYED = ("html", "body", "meta", "link", "source", "input", "option", "form", "video")
_LINK_DEPTH, _CARD_DEPTH = 6, 5  # elements outward
_LARGEST_RATIO = 16  # up to which a width and a height give only a shape
_MOST_CARD_LINKS, _MOST_CARD_TEXT = 8, 600


@dataclass(eq=False)
class Image:
    """An element that displays a file."""

    node: int
    shown: str
    is_film: bool = False
    link: str = ""  # of the anchor around it
    link_node: int = 0
    action: str = ""  # that link, where it may not be requested
    width: int = 0  # as the markup states it, or 0
    height: int = 0


def images_of(page: Page) -> list[Image]:
    """Return the page's images, backgrounds and films, in page order."""
    outline, films = page.outline, _films(page)
    posters = posters_of(page)
    sources = {
        node: source
        for node, source in (_styled(page) | page.pictures).items()
        if outline.tag[node] not in _NOT_DISPLAYED and source not in posters
    }
    found = []
    for node, source in sorted((sources | films).items()):
        shown = page.resolve(source) if source else None
        if not shown or _links_by_other_scheme(page, node):
            continue
        if node in page.pictures and not page.displays(node) and actions_of(page).acts(shown):
            continue
        image = Image(node, shown, is_film=node in films)
        image.width, image.height = _stated_size(outline.attributes(node))
        _find_link(page, image)
        found.append(image)
    return found


def posters_of(page: Page) -> set[str]:
    """Return the references to the pictures that stand for films, which are never stored."""
    return {
        name
        for node, video in page.document.elements("video")
        for name in (video.get("poster"), page.pictures.get(node))
        if name
    }


def card_anchor(page: Page, image: Image, image_nodes: list[int]) -> int:
    """Return the anchor that stands beside an image in a card of their own, or 0 if none does."""
    outline = page.outline
    for holder in page.ancestors(image.node, _CARD_DEPTH):
        anchors = page.within(page.anchor_nodes, holder, _MOST_CARD_LINKS + 1)
        is_too_large = (
            len(anchors) > _MOST_CARD_LINKS or outline.text_amount[holder] > _MOST_CARD_TEXT
        )
        if (
            is_too_large
            or outline.tag[holder] in ("main", "body")
            or page.count_within(image_nodes, holder) > 1
        ):
            break
        onward = [node for node in anchors if page.anchor_at[node].url != page.url]
        if onward:
            titles = (node for node in onward if page.anchor_at[node].regions & regions.TITLE)
            return next(titles, onward[0])
    return 0


def _stated_size(attributes: dict[str, str]) -> tuple[int, int]:
    styled = dict(_STYLE_SIZE.findall(attributes.get("style", "")))
    width = pixels(attributes.get("width") or styled.get("width"))
    height = pixels(attributes.get("height") or styled.get("height"))
    return (width, height) if max(width, height) > _LARGEST_RATIO else (0, 0)


def _films(page: Page) -> dict[int, str]:
    """Return the first source of each `<video>`."""
    found: dict[int, str] = {}
    sources = page.outline.named("source")
    for node in page.outline.named("video"):
        for part in (node, *page.within(sources, node)):
            for mention in mentions_in("", page.outline.attributes(part)):
                if mention.source.endswith("src"):
                    found.setdefault(node, mention.href)
    return found


def _styled(page: Page) -> dict[int, str]:
    """Return the backgrounds that a style sheet in the page gives to one class or id each."""
    outline = page.outline
    rules = {
        name.lstrip("."): background
        for node in outline.named("style")
        if "url(" in (sheet := outline.element(node).text or "")
        for name, body in _STYLE_RULE.findall(sheet)
        if names_media(background := background_in(body))
    }
    return {
        node: rules[name]
        for node in range(1, len(outline.tag) if rules else 0)
        for name in outline.classes(node).split()
        if name in rules
    }


def _links_by_other_scheme(page: Page, node: int) -> bool:
    """Return True for the thumbnail of something that is not on the web, such as an FTP file."""
    link = page.outline.parent[node]
    if page.outline.tag[link] != "a" or link in page.anchor_at:
        return False
    href = page.outline.attributes(link).get("href", "")
    return "://" in href[:10] and not href.startswith(WEB)


def _find_link(page: Page, image: Image) -> None:
    for node in page.ancestors(image.node, _LINK_DEPTH):
        if (anchor := page.anchor_at.get(node)) and anchor.url != page.url:
            if actions_of(page).acts_in_list(anchor.url):
                image.action = anchor.url
            else:
                image.link, image.link_node = anchor.url, node
            return
