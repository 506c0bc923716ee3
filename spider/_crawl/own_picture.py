"""Whether a page is about one picture, though it may list others too."""

import re

from .._page.page import Page
from .._page.picture import Picture, pictures_of
from .._page.sizes import is_variant
from .._ranking.by_markup import in_records
from .._ranking.ranking import Group
from .._ranking.shapes import Shape
from .._storage.entry import Entry
from .contents import is_folder, lie_below, may_be_album, shows_files

# A picture's points: plainly on display, about 600 pixels across, and more than that.
_SHOWN, _PROMINENT, _UNMISTAKABLE = 0.95, 3.0, 5.0
_MOST_RELATED = 12
_ALBUM_URL = re.compile(r"(?:album|gallery|galleries|collection|folder|\bset)s?(?:\W[^/]*)?$", re.I)
_ITEM_URL = re.compile(
    r"(?:photo|image|img|picture|pic|item|view|\bp)\w?\W{0,2}(?:\w+\W){0,2}\d", re.I
)


def own_picture(page: Page, entry: Entry, links: Group | None) -> Picture | None:
    """The picture that the page is about, if any list on it is only a filmstrip or the like."""
    pictures = sorted(pictures_of(page), key=lambda picture: -picture.points)
    least = _SHOWN if entry.is_index else 0
    if not pictures or pictures[0].points <= least:
        return None
    best = pictures[0]
    if links is None:
        return best if not entry.is_index or best.points >= 2 else None
    peers = _are_peers(page, links)
    clicked = _was_clicked(best, entry)

    if best.node and in_records(page, links, best.node):
        if entry.is_index:
            return None
        if len(links.urls) > 1:  # among its own filmstrip, the picture stands out
            others = (picture.points for picture in pictures[1:] if picture.node)
            return best if clicked and best.points - max(others, default=0) >= _PROMINENT else None
        # An item's picture often links to its original or to the next item: a list of one.
        if lie_below(page, links) and best.points <= _PROMINENT and is_folder(page.url):
            return None
        return best if shows_files(links) or peers or best.points >= _PROMINENT else None
    if entry.is_index:
        is_aside = peers or not may_be_album(page, links)
        return best if is_aside and best.points >= _UNMISTAKABLE else None
    if not may_be_album(page, links):
        return best
    if not best.node or not (peers or clicked or best.points >= _PROMINENT):
        return None
    if peers:
        return best if best.points >= _SHOWN or clicked else None
    return None if _is_cover(page, best, links, clicked) else best


def _is_cover(page: Page, picture: Picture, links: Group, clicked: bool) -> bool:
    """Whether a picture heads an album, rather than having related pictures beside it."""
    last_names = "/".join(page.url.rstrip("/").split("/")[3:][-2:])
    if lie_below(page, links):
        return True
    if clicked and _ITEM_URL.search(last_names):
        return False
    if _ALBUM_URL.search(last_names):
        return True
    return len(links.urls) > _MOST_RELATED or any(
        is_variant(url, picture.url) for url in links.urls
    )


def outshines(picture: Picture, slides: dict[str, str], entry: Entry) -> bool:
    """Whether the slides in a script are only a filmstrip beside the page's own picture."""
    if picture.points >= _UNMISTAKABLE or (
        picture.points >= _PROMINENT and _was_clicked(picture, entry)
    ):
        return True
    return bool(picture.node and not entry.is_index) and any(
        is_variant(picture.url, url) for url in slides
    )


def _was_clicked(picture: Picture, entry: Entry) -> bool:
    return bool(entry.thumbnail) and is_variant(entry.thumbnail, picture.shown or picture.url)


def _are_peers(page: Page, links: Group) -> bool:
    """Whether the links look like the page's own URL, as its neighbours' do."""
    if lie_below(page, links):
        return False
    own = Shape(page.url)
    alike = sum(
        (shape := Shape(url)).outline == own.outline and shape.folders[:1] == own.folders[:1]
        for url in links.urls
    )
    return alike >= len(links.urls) / 2
