"""Which of a page's blocks are its content. Those that are not become its leftovers."""

from dataclasses import dataclass

from ..._actions.signs import actions_of
from ..._originals.sizes import identity, same_name
from ..._page import links, regions, words
from ..._page.shapes import Shape
from ..._page.urls import names_media, split
from .. import albums
from ..surroundings import Surroundings
from . import subject
from .blocks import Block, Tile
from .content_blocks import folder_of
from .images import PROMINENT, SHOWN, Image

_MOST_ARROWS = 10
_RIVAL, _LEAST_RIVAL = 2.5, 2.1  # points below the subject's, and in all, for a further picture


@dataclass
class Contents:
    blocks: list[Block]
    main: Image | None = None
    is_alone: bool = False  # the page is about that one picture

    @property
    def has_albums(self) -> bool:
        return any(block.is_album for block in self.blocks)


def contents_of(around: Surroundings, blocks: list[Block]) -> Contents:
    blocks = [block for block in blocks if _drop_arrows(around, block).tiles]
    own = [block for block in blocks if subject.is_own(around, block)]
    thumbnails = [block for block in blocks if block not in own]
    best = max(own, key=subject.prominence, default=None)
    is_expected = around.arrival.expects_pictures or (best is not None and len(best.tiles) > 2)
    if best and best.points <= (0 if is_expected else SHOWN):
        best = None
    if best:
        thumbnails = [block for block in thumbnails if _stays(around, best, block)]
    lists = _lists(around, thumbnails)
    if best and subject.is_item(around, best) and all(block.is_doubtful for block in lists):
        lists = []
    else:
        lists += _loose_files(around, lists + own) + albums.text_albums(around, lists, blocks)
    lists = _without_teasers(around, lists, has_pictures=best is not None)
    pictures = _own_pictures(around, best, own, lists) if best else []
    shown = sum(len(block.tiles) for block in pictures)
    for block in lists:  # beside a page's own pictures, a few links are as likely a menu
        block.is_doubtful |= block.leads_to_pages and max(len(block.tiles), 3) < shown
    if not lists and len({name for block in pictures for name in block.identities}) == 1:
        images = (image for block in pictures for image in block.images)
        return Contents(pictures, max(images, key=lambda image: image.points), is_alone=True)
    return Contents(lists + pictures, subject.main_image_of(blocks))


def _drop_arrows(around: Surroundings, block: Block) -> Block:
    if 1 < len(block.tiles) <= _MOST_ARROWS and block.leads_to_pages:
        directions = {around.direction_of(tile.node) for tile in block.tiles}
        if 0 not in directions or {-1, 1} <= directions:
            block.tiles = [tile for tile in block.tiles if names_media(tile.link)]
            block.is_main, block.opens_files = False, True
    return block


def _stays(around: Surroundings, best: Block, block: Block) -> bool:
    """Unlinked thumbnails beside large pictures only pick among them, unless they are more."""
    if not (block.opens_files or block.leads_to_pages):
        first = best.images[0].shown
        if len(best.tiles) == 1 and any(same_name(first, url) for url in block.urls):
            block.example, block.opens_files = first, True
        elif len(best.tiles) > 1:
            return around.leave(block, "the thumbnails of the page's own pictures")
    if subject.is_filmstrip(around, best, block):
        own = around.page.url
        is_of_album = links.names_item(own) and block.most(
            links.is_peer(u, own) for u in block.urls
        )
        is_certain = is_of_album or bool(words.RELATED.search(around.label_before(block)))
        return around.leave(block, "beside the page's own picture", is_certain=is_certain)
    return True


def _lists(around: Surroundings, blocks: list[Block]) -> list[Block]:
    """The main list, and the blocks that complement it: not just any second grid."""
    taken: list[Block] = []
    for block in sorted(blocks, key=lambda b: (not b.is_main, not b.opens_files, -len(b.tiles))):
        if block.leads_to_pages and block.most(map(around.is_in_frame, block.tiles)):
            continue
        if block.leads_to_pages and not block.is_main:
            block.tiles = [tile for tile in block.tiles if _leads_inward(around, tile)]
        if block.tiles:
            block.is_album = block.leads_to_pages and albums.are_albums(around.page, block)
            if (
                _is_main_list(around, block)
                if block.is_main
                else _complements(around, block, taken)
            ):
                taken.append(block)
    return taken


def _is_main_list(around: Surroundings, main: Block) -> bool:
    """Past the start, a list of mere text has to look like the page's own contents."""
    own, arrival = around.page.url, around.arrival
    return (
        arrival.is_start
        or main.is_pictorial
        or main.opens_files
        or main.is_album
        or main.most(links.lies_below(url, own) for url in main.urls)
        or (bool(arrival.thumbnail) and not main.most(links.is_peer(url, own) for url in main.urls))
        or around.leave(main, "text links that lead out of the album")
    )


def _complements(around: Surroundings, block: Block, taken: list[Block]) -> bool:
    if not block.leads_to_pages:
        is_all_there_is = not taken and len(block.tiles) > 2
        return (
            block.opens_files or is_all_there_is or around.leave(block, "small, and lead nowhere")
        )
    is_slight = len(block.tiles) < 3 and not around.arrival.thumbnail
    block.is_doubtful = is_slight and not any(other.is_main for other in taken)
    own = around.page.url
    return (
        not taken
        or any(other.is_album for other in (block, *taken))
        or Shape(block.urls[0]).kind in {Shape(other.urls[0]).kind for other in taken}
        or block.most(links.lies_below(url, own) or links.names_item(url) for url in block.urls)
        or around.leave(block, "unlike the main list")
    )


def _leads_inward(around: Surroundings, tile: Tile) -> bool:
    is_arrow = tile.image is not None and tile.image.setting & regions.PAGER
    return bool(tile.link) and not is_arrow and around.may_hold(tile.link)


def _loose_files(around: Surroundings, blocks: list[Block]) -> list[Block]:
    """Links with no thumbnail, as a lightbox hides them, to files beside those that have one."""
    page = around.page
    known = {name for block in blocks for name in block.identities}
    files = [url for block in blocks if block.leads_to_files for url in block.urls]
    known |= {identity(url) for url in files}
    folders = {folder_of(url) for url in files}
    records = [tile.record for block in blocks if block.tiles[1:] for tile in block.tiles]
    in_records = {node for record in records for node in page.within(page.anchor_nodes, record)}
    tiles = [
        Tile(anchor.node, anchor.node, anchor.url, None)
        for anchor in page.anchors
        if not (anchor.regions & regions.PERIPHERY or page.first_picture(anchor.node))
        and names_media(split(anchor.url)[1])
        and (anchor.node not in in_records or not page.outline.text_amount[anchor.node])
        and (folder_of(anchor.url) in folders or not blocks)
        and identity(anchor.url) not in known
        and not actions_of(page).acts_in_list(anchor.url)
    ]
    return [Block(tiles, opens_files=True)] if len(tiles) > (not blocks) else []


def _without_teasers(around: Surroundings, blocks: list[Block], has_pictures: bool) -> list[Block]:
    """Random and related pictures are from all over the site, so only its home takes them."""
    if links.is_home(around.page.url) and any(block.is_album for block in blocks):
        return blocks
    kept = []
    for block in blocks:
        others = [other for other in blocks if other is not block and not other.is_doubtful]
        has_better = has_pictures or any(other.is_main or other.is_album for other in others)
        label = around.label_before(block)
        is_teaser = (has_better and words.TEASER.search(label)) or (
            not around.arrival.is_start and words.RELATED.search(label)
        )
        if not is_teaser or around.leave(block, f'a teaser, under "{label}"', is_certain=True):
            kept.append(block)
    return kept


def _own_pictures(
    around: Surroundings, best: Block, own: list[Block], lists: list[Block]
) -> list[Block]:
    grids = [block for block in lists if not block.is_doubtful]
    if best.points >= PROMINENT and sum(len(b.tiles) + 2 * b.is_main for b in grids) < 3:
        grids = []
    taken = [block for block in own if block is best or _joins(around, best, block)]
    taken = [block for block in taken if not grids or _stands_beside(around, block, grids)]
    for block in taken:
        block.is_doubtful = bool(grids) and not block.opens_files and block.points < PROMINENT
        for tile in block.tiles if block.leads_to_pages else ():
            tile.link = ""  # it leads on, and the picture is here
    return taken


def _joins(around: Surroundings, best: Block, block: Block) -> bool:
    """Whether a further block holds the page's own pictures too."""
    first, label = block.images[0], around.label_before(block)
    if len(block.tiles) == len(best.tiles) == 1 and same_name(first.shown, best.images[0].shown):
        return False
    if words.TEASER.search(label):
        return around.leave(block, f'a teaser, under "{label}"', is_certain=True)
    is_filed_alike = folder_of(first.shown) in {folder_of(image.shown) for image in best.images}
    counts = (
        block.opens_files
        or (is_filed_alike and block.points > 0 and not first.is_small)
        or block.points >= max(best.points - _RIVAL, _LEAST_RIVAL)
        or (len(block.tiles) > 2 and block.points >= SHOWN)
    )
    is_own = counts and not block.leads_to_pages
    return is_own or around.leave(block, "lesser than the page's own picture")


def _stands_beside(around: Surroundings, block: Block, grids: list[Block]) -> bool:
    """Beside a list, a lone picture is its cover and a slider is decoration."""
    first, has_links = block.images[0], any(grid.leads_to_pages for grid in grids)
    if block.opens_files or first.is_film:
        return True
    if len(block.tiles) == 1 and (has_links or not around.paragraphs):
        return around.leave(block, "the album's cover")
    if has_links and first.setting & regions.SLIDER and not any(grid.is_album for grid in grids):
        return around.leave(block, "a slider above the list")
    return True
