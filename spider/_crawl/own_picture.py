"""Whether a page is about one picture, though it may list others too."""

import re

from .._page.page import Page
from .._page.picture import Picture, pictures_of
from .._page.sizes import is_small_copy, is_variant
from .._page.urls import is_picture, stem_of
from .._ranking.by_markup import in_records, without_item
from .._ranking.ranking import Group
from .._ranking.shapes import Shape
from .._storage.entry import Entry
from .contents import is_folder, lie_below, may_be_album, shows_files

# A picture's points: 1 for being on display, 3 for about 600 pixels across.
_SHOWN, _MORE_THAN_SHOWN, _PROMINENT, _UNMISTAKABLE = 0.95, 1.6, 3.0, 5.0
_MOST_RELATED = 12
_ALBUM_URL = re.compile(r"(?:album|gallery|galleries|collection|folder|\bset)s?(?:\W[^/]*)?$", re.I)
_ITEM_URL = re.compile(
    r"(?:photo|image|img|picture|pic|item|view|\bp)\w?\W{0,2}(?:\w+\W){0,2}\d", re.I
)


def own_picture(page: Page, entry: Entry, links: Group | None) -> Picture | None:
    """The picture that the page is about, if any list on it is only a filmstrip or the like."""
    pictures = sorted(pictures_of(page), key=lambda picture: -picture.points)
    if not pictures or pictures[0].points <= (_SHOWN if entry.is_index else 0):
        return None
    best, clicked = pictures[0], _was_clicked(pictures[0], entry)
    if links is None:
        is_own = not entry.is_index or best.points >= _MORE_THAN_SHOWN
    elif not (best.node and in_records(page, links, best.node)):
        is_own = _holds_beside(page, entry, best, links)
    elif len(links.urls) == 1:
        is_own = _holds_alone(page, entry, best, links)
    else:
        rest = without_item(page, links, best.node)
        is_own = _stands_out(pictures, links, rest, clicked) and _holds_beside(
            page, entry, best, rest
        )
    return best if is_own else None


def _holds_alone(page: Page, entry: Entry, picture: Picture, links: Group) -> bool:
    """An item's picture often links to its original, the next item or the index: a list of one."""
    if picture.points > _PROMINENT or links.urls == [entry.page]:
        return True
    is_enlarged = picture.shown != entry.thumbnail and not is_small_copy(picture.shown)
    is_likely = (links.score < 0 and picture.points >= _MORE_THAN_SHOWN) or (
        _was_clicked(picture, entry) and picture.points >= _SHOWN
    )
    if is_likely and is_enlarged:
        return not lie_below(page, links)
    if entry.is_index or (lie_below(page, links) and is_folder(page.url)):
        return False
    return shows_files(links) or _are_peers(page, links)


def _holds_beside(page: Page, entry: Entry, picture: Picture, links: Group) -> bool:
    """Whether the picture is the page's subject, though there is a list beside it."""
    if all(is_variant(url, picture.url) for url in links.urls):
        return True  # the list is of its other sizes
    is_doubtful = links.score < 0 and (len(links.urls) == 1 or not lie_below(page, links))
    if is_doubtful and picture.points >= _MORE_THAN_SHOWN:
        return True
    is_aside, peers = not may_be_album(page, links), _are_peers(page, links)
    if entry.is_index:
        is_minor = is_aside or (peers and len(links.urls) <= _MOST_RELATED)
        return is_minor and picture.points >= _UNMISTAKABLE
    if is_aside or not picture.node:
        return is_aside
    clicked = _was_clicked(picture, entry)
    if peers:
        return clicked or picture.points >= _SHOWN
    is_notable = clicked or picture.points >= _PROMINENT
    return is_notable and not _is_cover(page, picture, links, clicked)


def _stands_out(pictures: list[Picture], links: Group, rest: Group, clicked: bool) -> bool:
    """Whether the best picture was only clustered with its filmstrip, and is no thumbnail."""
    best, *others = pictures
    lead = best.points - max((picture.points for picture in others if picture.node), default=0)
    is_odd = len({shape.ending for shape in links.shapes}) > len({s.ending for s in rest.shapes})
    return lead >= _PROMINENT and not is_small_copy(best.shown) and (clicked or is_odd)


def _is_cover(page: Page, picture: Picture, links: Group, clicked: bool) -> bool:
    """Whether a picture heads an album, rather than having related pictures beside it."""
    last_names = "/".join(page.url.rstrip("/").split("/")[3:][-2:])
    is_named_after_it = is_picture(picture.url) and picture.url.rpartition("/")[2] in last_names
    if lie_below(page, links):
        return True
    if (clicked and _ITEM_URL.search(last_names)) or is_named_after_it:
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
    own = _likeness(page.url)
    return sum(_likeness(url) == own for url in links.urls) >= len(links.urls) / 2


def _likeness(url: str) -> tuple[object, ...]:
    """`photo1.html` is like `photo2.html`, but not like `album1.html` or `harbour.html`."""
    shape, stem = Shape(url), stem_of(url)
    letters = re.sub(r"\d+", "", stem)
    is_title = letters == stem or shape.words >= 2
    return shape.outline, shape.folders[:1], None if is_title else letters
