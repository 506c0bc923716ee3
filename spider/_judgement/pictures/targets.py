"""From the blocks that are a page's content to its pictures and its lists."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import takewhile

from ..._extract import captions
from ..._extract.variants import CopyFinder
from ..._originals.order import best_named, ordered
from ..._originals.sizes import identity, same_name
from ..._page import links
from ..._page.mentions import Copy
from ..._page.metadata import declared_films
from ..._page.page import Page
from ..._page.urls import names_film, names_media
from ..reading import LinkList, Reading, Target
from .blocks import Block
from .content_blocks import folder_of
from .contents import Contents
from .images import Image

ALONE = "alone"  # begins the template of a picture that has its page to itself


def main_target(page: Page, finder: CopyFinder, image: Image | None) -> Target | None:
    films = [url for url in declared_films(page.document) if names_film(url)]
    if films and not (image and image.is_film):
        copies = [Copy("metadata", films[0])]
    elif image:
        copies = finder.of_image(image, 0, alone=True)
    elif not (copies := finder.of_nothing_shown()):
        return None
    node, url = image.node if image else 0, best_named(copies)
    return Target(
        url,
        node,
        captions.title_of(page, node, node, url) if node else captions.name_in(url),
        captions.text_about(page, node),
        shown_size=(image.width, image.height) if image else (0, 0),
        copies=copies,
        template=" ".join((ALONE, *(image.place[-3:] if image else ()))),
    )


def add_blocks(reading: Reading, page: Page, finder: CopyFinder, contents: Contents) -> None:
    """A picture that stands in two blocks is taken once, with the copies of both."""
    known: set[str] = set()
    pictures: dict[str, Target] = {}
    has_albums = contents.has_albums
    has_loose = not all(block.is_album for block in contents.blocks)
    for block in sorted(contents.blocks, key=lambda block: (not block.is_main, block.is_small)):
        found = []
        for target in _targets(page, finder, block, contents.main):
            twins = (pictures.get(identity(copy.url)) for copy in _trusted(target.copies))
            if twin := next(filter(None, twins), None):
                others = (
                    c._replace(slot=f"twin {c.slot}", trust="sure") for c in _trusted(target.copies)
                )
                add_copies(twin, others)
            elif target.url not in known:
                known.add(target.url)
                target.may_repeat = has_albums and not block.is_album
                target.may_lead_out = block.is_album and (block.is_doubtful or has_loose)
                found.append(target)
        pictures |= {identity(c.url): target for target in found for c in _trusted(target.copies)}
        reading.pictures += [target for target in found if target.copies]
        if linked := [target for target in found if not target.copies]:
            reason = (
                "the main list" if block.is_main else "albums" if block.is_album else "more items"
            )
            reading.lists.append(LinkList(linked, reason))
    reading.pictures.sort(key=lambda picture: picture.node)


def add_copies(target: Target, copies: Iterable[Copy]) -> None:
    target.copies = ordered(copy for copy in (*target.copies, *copies) if copy.trust != "guess")


def _trusted(copies: list[Copy]) -> list[Copy]:
    return [copy for copy in copies if copy.trust in ("shown", "sure")]


def _targets(page: Page, finder: CopyFinder, block: Block, main: Image | None) -> Iterator[Target]:
    enlarged = _by_example(block) if block.example else {}
    is_lone = len(block.tiles) == 1
    folders = Counter(folder_of(image.shown) for image in block.images)
    for tile in block.tiles:
        image, link = tile.image, tile.link
        # A lone link's record has no neighbour to end it, and may take in the page's heading.
        record = tile.node if is_lone else tile.record
        copies = []
        if image and (not link or (link == image.link and names_media(link))):
            copies = finder.of_image(image, tile.record, alone=is_lone and image is main)
            copies += [
                Copy("like the example", url, 0, "guess") for url in enlarged.get(image.shown, ())
            ]
        elif names_media(link):
            copies = finder.of_link(tile.node, link, record)
        url = link or best_named(copies)
        has_thumbnail = image is not None and not image.is_film and (link or image.shown != url)
        # Only its bytes can tell whether an image from elsewhere, of no stated size, is a smiley.
        is_stray = (
            image is not None
            and not (link or image.across or image.is_film)
            and 3 * folders[folder_of(image.shown)] <= len(block.tiles)
        )
        yield Target(
            url,
            tile.node,
            captions.title_of(page, tile.node, record, url),
            captions.caption_of(page, tile.node, tile.record),
            thumbnail=image.shown if image and has_thumbnail else "",
            shown_size=(image.width, image.height) if image else (0, 0),
            copies=copies,
            template=" ".join(block.place[-3:]),
            is_link=bool(link),
            is_doubtful=block.is_doubtful or is_stray,
            is_other_file=bool(link) and not image and links.is_document(link),
        )


def _by_example(block: Block) -> dict[str, list[str]]:
    """One thumbnail is on display enlarged, so the others' names may stand in that URL too."""
    urls = block.urls
    start, end = _shared_length(urls), _shared_length([url[::-1] for url in urls])
    names = {url: url[start : len(url) - end] for url in urls}
    own = next((names[url] for url in urls if same_name(url, block.example)), "")
    before, found, after = block.example.rpartition(own) if own else ("", "", "")
    return {url: [before + name + after] for url, name in names.items() if found}


def _shared_length(urls: list[str]) -> int:
    """Of their common beginning, in whole words."""
    length = sum(
        1 for _ in takewhile(lambda column: len(set(column)) == 1, zip(*urls, strict=False))
    )
    while length and urls[0][length - 1].isalnum():
        length -= 1
    return length
