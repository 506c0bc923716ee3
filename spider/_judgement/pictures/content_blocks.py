"""The blocks of a page that may be its content: the main list, and its clusters of images."""

import re

from ..._extract.lists.ranking import Ranking
from ..._page import regions
from ..._page.mentions import mentions_in
from ..._page.page import Page
from ..._page.urls import names_media, split
from ..surroundings import Surroundings
from .blocks import Block, Tile, image_blocks, main_block
from .images import MORE_THAN_SHOWN, PROMINENT, SHOWN, Image

_EDGES = regions.HEADER | regions.FOOTER | regions.COMMENT


def candidates(
    around: Surroundings, ranking: Ranking, images: list[Image], threshold: float
) -> list[Block]:
    page = around.page
    main = [main_block(page, ranking.winner, images)] if ranking.winner else []
    if main and len(main[0].tiles) < 3 and all(map(around.is_way_out, main[0].urls)):
        main = []
    blocks: list[Block] = []
    aside: list[Block] = []
    for block in image_blocks(page, _beyond(page, main[0], images) if main else images, threshold):
        block.tiles = _without_ornaments(block.tiles)
        if not _is_furniture(block):
            block.opens_files = block.leads_to_files or _names_larger(page, block)
            (aside if _is_aside(block) else blocks).append(block)
    if not main and around.arrival.is_start and all(map(_is_slight, blocks)):
        # Where there is nothing else, a name such as "banner" or "tabs" has misled.
        grids = (b for b in aside if len(b.tiles) > 3 and not b.images[0].setting & _EDGES)
        blocks += [block for block in grids if not block.leads_to_pages][:1]
    for block in aside:
        if block.points > -PROMINENT and block not in blocks:
            around.leave(block, "in the site's chrome")
    return main + blocks


def _beyond(page: Page, main: Block, images: list[Image]) -> list[Image]:
    """Less the main list's thumbnails, and the other images of its items."""
    listed, used = set(main.urls), set(main.images)
    largest = max((image.points for image in used), default=0)
    nodes = [image.node for image in images]
    records = [tile.record for tile in main.tiles] if main.tiles[1:] and main.leads_to_pages else []
    in_records = {node for record in records for node in page.within(nodes, record)}
    return [
        image
        for image in images
        if image not in used
        and (image.link or image.node not in in_records)
        and (
            image.link not in listed or (image.points > largest + PROMINENT and not image.is_small)
        )
    ]


def _without_ornaments(tiles: list[Tile]) -> list[Tile]:
    """Less the smileys and icons that share a place with pictures, but not their folder."""
    images = [tile.image for tile in tiles if tile.image]
    folders = {folder_of(i.shown) for i in images if not i.is_furniture and i.points > 0}
    kept = [
        tile
        for tile, image in zip(tiles, images, strict=True)
        if folder_of(image.shown) in folders or (tile.link and not image.is_furniture)
    ]
    return kept if folders else tiles


def folder_of(url: str) -> str:
    host, path, _ = split(url)
    return re.sub(r"[0-9a-f-]{8,}|\d+", "0", host + path.rpartition("/")[0])


def _is_furniture(block: Block) -> bool:
    is_bullet = len(block.tiles) > 2 and len({image.shown for image in block.images}) == 1
    is_named_so = block.most(image.is_furniture for image in block.images)
    return (is_named_so and block.points < SHOWN) or (is_bullet and block.points <= PROMINENT)


def _is_aside(block: Block) -> bool:
    """A lone picture may outweigh the name of its place."""
    stands_out = len(block.tiles) == 1 and block.points > 0 and not block.leads_to_pages
    return (
        block.most(bool(image.setting & regions.OUTSIDE_CONTENT) for image in block.images)
        and not stands_out
    )


def _is_slight(block: Block) -> bool:
    return block.points < MORE_THAN_SHOWN and len(block.tiles) < 3


def _names_larger(page: Page, block: Block) -> bool:
    """Whether unlinked thumbnails have a handler or an attribute that opens them."""
    return not block.leads_to_pages and any(
        (mention.slot.startswith(("@on", "@href", "@data-href")) or names_media(mention.href))
        and page.resolve(mention.href) not in (image.shown, page.url)
        and not mention.slot.endswith(("@src", "srcset"))
        for image in block.images[:2]
        for node in page.ancestors(image.node, 3)
        for mention in mentions_in("", page.outline.attributes(node))
    )
