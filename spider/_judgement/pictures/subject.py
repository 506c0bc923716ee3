"""Whether a page is about its own pictures, or about the thumbnails that it shows.

Each question is a sum of signals. Above 0, the answer is yes.
"""

import math
from collections.abc import Callable

from ..._originals.sizes import same_name
from ..._page import links
from ..._page.urls import names_media
from .. import albums
from ..surroundings import Surroundings
from .blocks import Block
from .images import PROMINENT, Image

ONE_OF_MANY = -2.5  # points for an image in a list, when the main one is sought
_SAMPLE = 20


def is_own(around: Surroundings, block: Block) -> bool:
    """Whether these are pictures in their own right, rather than thumbnails."""
    if not block.is_pictorial:
        return False
    if not block.leads_to_pages:
        is_sized = block.most(image.across > 0 for image in block.images)
        return len(block.tiles) == 1 or not (block.is_small or (block.opens_files and not is_sized))
    is_one_link = len(set(block.urls)) == 1 and all(image.link for image in block.images)
    return is_one_link and _leads_on(around, block) > 0


def _leads_on(around: Surroundings, block: Block) -> float:
    """Is this a picture that links to its neighbour, viewer or album, and not an album's cover?"""
    page, tile, image = around.page, block.tiles[0], block.images[0]
    signals = (
        (+4.0, around.is_way_out(tile.link)),
        (+2.0, links.names_item(page.url)),
        (+1.5, image.points > PROMINENT),
        (+1.0, around.was_clicked(image)),
        (+1.0, links.is_peer(tile.link, page.url)),
        (+1.0, not block.is_main),
        (-0.5, True),
        (-3.0, image.shown == around.arrival.thumbnail),
        (-3.0, albums.is_marked_as_album(page, tile)),
        (-3.0, page.outline.text_amount[tile.node] > 0),
        (-9.0, image.is_small),
    )
    return sum(weight * value for weight, value in signals)


def is_filmstrip(around: Surroundings, subject: Block, block: Block) -> bool:
    """Is a block of thumbnails or links only something beside the page's own pictures?"""
    page, own, sample = around.page, around.page.url, block.urls[:_SAMPLE]

    def most(relation: Callable[[str, str], bool]) -> bool:
        return sum(relation(url, own) for url in sample) > len(sample) / 2

    are_peers = any(tile.link for tile in block.tiles) and most(links.is_peer)
    is_below = block.leads_to_pages and most(links.lies_below)
    is_text = not (block.is_pictorial or block.opens_files)
    has_titles = block.most(page.outline.text_amount[tile.record] > 8 for tile in block.tiles)
    signals = (
        (-2.8, True),
        # The pictures
        (+0.6, min(subject.points, 5)),
        (+1.5, any(map(around.was_clicked, subject.images))),
        (+1.5, len(subject.tiles) > 2 and subject.points >= PROMINENT and not block.opens_files),
        # The page
        (+3.5, links.names_item(own)),
        (+3.0, names_media(own) and same_name(own, subject.images[0].shown)),  # as in a wiki
        (+1.0, around.has_neighbours),
        (-3.0, links.names_album(own)),
        (-3.0, around.is_paged),
        (-1.0, around.arrival.is_start),
        # The block
        (+9.0, block.leads_to_files and block.identities <= subject.identities),  # other sizes
        (+9.0, is_text and not (is_below or around.arrival.is_start)),
        (+2.0, are_peers),
        (+1.0, not block.is_main),
        (-1.0, math.log2(max(len(block.tiles), 3) / 6)),
        (-1.5, block.is_main and has_titles),  # a filmstrip has no room for them
        (-2.5, block.opens_files and not are_peers),
        (-3.0, albums.are_albums(page, block)),
        (-6.0, is_below and block.is_pictorial),
    )
    return sum(weight * value for weight, value in signals) > 0


def is_item(around: Surroundings, subject: Block) -> bool:
    """Is this so plainly one item's page that doubtful links on it are not worth a look?"""
    own, is_lone = around.page.url, len(subject.tiles) == 1
    signals = (
        (+2.0, links.names_item(own)),
        (+1.0, around.has_neighbours),
        (+1.0, is_lone and (subject.points >= PROMINENT + 1 or subject.images[0].is_declared)),
        (-2.0, links.names_album(own)),
    )
    return sum(weight * value for weight, value in signals) > 0


def prominence(block: Block) -> float:
    return block.points + math.log2(min(len(block.identities), 8)) / 2


def main_image_of(blocks: list[Block]) -> Image | None:
    """The picture that the metadata names, or else the first, of the block with the best one."""
    best = max((block for block in blocks if block.images), key=_best_points, default=None)
    if best is None or _best_points(best) <= 0:
        return None
    top = max(image.points for image in best.images)
    likely = [image for image in best.images if image.points > max(top - PROMINENT, 0)]
    return next((image for image in likely if image.is_declared), likely[0])


def _best_points(block: Block) -> float:
    is_list = len(block.tiles) > 2 and (block.leads_to_pages or block.is_small)
    return max(image.points for image in block.images) + ONE_OF_MANY * is_list
