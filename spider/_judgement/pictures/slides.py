"""What a page's data adds to the pictures that its markup shows."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._extract.captions import name_in
from ..._extract.data_lists import Slide as Listed
from ..._extract.data_lists import loaded_lists, slide_lists
from ..._originals.sizes import identity
from ..._page import links
from ..._page.outline import words_of
from ..._page.page import Page
from ..._page.urls import file_name, suffix_of
from ..reading import Reading, Target
from ..surroundings import Surroundings
from .contents import Contents
from .images import PROMINENT
from .targets import add_copies

_FEWEST_SLIDES = 3


class Slide(NamedTuple):
    target: Target
    identities: list[str]
    texts: dict[str, str]


def _as_targets(lists: list[list[Listed]]) -> list[list[Slide]]:
    return [
        [
            Slide(
                Target(
                    s.url,
                    10**9 + at,
                    s.title or name_in(s.url),
                    s.description,
                    s.thumbnail,
                    copies=s.variants,
                    template=f"data {s.path[-60:]}",
                ),
                [identity(variant.url) for variant in s.variants],
                s.texts,
            )
            for at, s in enumerate(slides)
        ]
        for slides in lists
    ]


def add_slides(reading: Reading, around: Surroundings, contents: Contents) -> None:
    """Data adds to the pictures that the markup shows, or stands in for markup that has none."""
    page, main = around.page, contents.main
    if _is_of_others(around, contents) or not (lists := _as_targets(slide_lists(page))):
        return
    shown = _by_identity(reading.pictures)
    covers = {identity(link.thumbnail) for link in reading.links if link.thumbnail}
    is_slight = (
        contents.is_alone and main and main.points < PROMINENT and not around.was_clicked(main)
    )
    for slides in lists:
        twins = _twins(slides, shown)
        if not (any(twins) and 2 * sum(map(bool, twins)) >= len(reading.pictures)):
            are_covers = 2 * sum(not covers.isdisjoint(s.identities) for s in slides) > len(slides)
            if (
                (reading.pictures and not is_slight)
                or are_covers
                or not _stand_alone(slides, page, reading)
            ):
                continue
            reading.pictures, twins = [], [None] * len(slides)
        for (target, *_), twin in zip(slides, twins, strict=True):
            if twin:
                add_copies(twin, target.copies)
            else:
                target.may_repeat = contents.has_albums
                reading.pictures.append(target)
        contents.is_alone = contents.is_alone and len(reading.pictures) == 1
        return


def _stand_alone(slides: list[Slide], page: Page, reading: Reading) -> bool:
    """Code lists icons too. Slides have thumbnails or are many; a bare PNG or GIF is in doubt."""
    if page.document.is_json or all(slide.target.thumbnail for slide in slides):
        return True
    for target, *_ in slides:
        target.is_doubtful = suffix_of(file_name(target.url)) in ("png", "gif")
    return len(slides) >= _FEWEST_SLIDES and not reading.links


def add_loaded(reading: Reading, around: Surroundings, contents: Contents) -> None:
    """One file may hold a whole site, so an array counts only for what the page shows of it."""
    lists, shown = _as_targets(loaded_lists(around.page)), _by_identity(reading.pictures)
    if not reading.targets and around.arrival.is_start and len(lists) == 1 and lists[0][1:]:
        reading.pictures = [slide.target for slide in lists[0]]
        return
    is_item = contents.is_alone and bool(around.arrival.thumbnail)
    wants_rest = not (is_item or _is_of_others(around, contents))
    explained: set[str] = set()
    paired = [(slides, _twins(slides, shown)) for slides in lists]
    for slides, twins in sorted(paired, key=lambda pair: -sum(map(bool, pair[1]))):
        found = {twin.url for twin in twins if twin}
        is_news, node = not found <= explained, next((twin.node for twin in twins if twin), 0)
        explained |= found
        ours = _page_marks(around.page, slides, twins).items()
        for slide, twin in zip(slides, twins, strict=True):
            if twin:
                add_copies(twin, slide.target.copies)
                node = twin.node
            elif is_news and wants_rest and ours <= slide.texts.items():
                slide.target.node, slide.target.may_repeat = node, contents.has_albums
                reading.pictures.append(slide.target)
    reading.pictures.sort(key=lambda picture: picture.node)
    contents.is_alone = contents.is_alone and len(reading.pictures) == 1


def _page_marks(page: Page, slides: list[Slide], twins: Sequence[Target | None]) -> dict[str, str]:
    """The fields by which the page has picked its pictures out of an array, if it has.

    A collapsed list shows its start, whose members may well share a field by chance.
    """
    shown = [slide.texts for slide, twin in zip(slides, twins, strict=True) if twin]
    if not shown:
        return {}
    shared = {
        key: text
        for key, text in shown[0].items()
        if all(texts.get(key) == text for texts in shown)
        if shown[1:] or sum(slide.texts.get(key) == text for slide in slides) > 1
    }
    said = set(words_of(f"{page.url.split('/', 3)[-1]} {page.document.title}"))
    named = {key: text for key, text in shared.items() if set() < set(words_of(text)) <= said}
    return named if named or all(twins[: len(shown)]) or not shown[1:] else shared


def _is_of_others(around: Surroundings, contents: Contents) -> bool:
    """Whether the data is of the items that the page links to, or of its neighbours."""
    has_items = any(
        b.leads_to_pages and b.is_pictorial and not (b.is_album or b.is_doubtful)
        for b in contents.blocks
    )
    is_item = contents.is_alone and (around.neighbours or links.names_item(around.page.url))
    return has_items or bool(is_item)


def _by_identity(pictures: list[Target]) -> dict[str, Target]:
    return {identity(c.url): p for p in pictures for c in p.copies if c.trust != "guess"}


def _twins(slides: list[Slide], shown: dict[str, Target]) -> list[Target | None]:
    return [next(filter(None, map(shown.get, slide.identities)), None) for slide in slides]
