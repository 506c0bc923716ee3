"""A page's images and links in clusters, each to be judged on its own."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from ....clustering import cluster
from ..._actions.signs import actions_of
from ..._extract.lists.ranking import Group
from ..._originals.sizes import identity, stated_width
from ..._page import links, regions
from ..._page.page import Page
from ..._page.urls import names_media
from .images import Image

_ROLE_DEPTH = 3
_CARD_DEPTH = 5
_STANDS_OUT = 3.0  # points by which an image that shares a place with thumbnails is none


@dataclass(eq=False)
class Tile:
    node: int
    record: int
    link: str
    image: Image | None


@dataclass(eq=False)
class Block:
    tiles: list[Tile]
    is_main: bool = False  # the ranking's winner
    is_album: bool = False
    is_doubtful: bool = False
    opens_files: bool = False  # by a link, a handler or an attribute
    example: str = ""  # one of its thumbnails, as the page displays it enlarged

    @property
    def images(self) -> list[Image]:
        return [tile.image for tile in self.tiles if tile.image]

    @property
    def urls(self) -> list[str]:
        return [tile.link or (tile.image.shown if tile.image else "") for tile in self.tiles]

    @cached_property
    def place(self) -> tuple[str, ...]:
        return self.images[0].place if self.images else ()

    @property
    def identities(self) -> set[str]:
        return {identity(tile.image.shown if tile.image else tile.link) for tile in self.tiles}

    @property
    def points(self) -> float:
        return fmean(image.points for image in self.images) if self.images else 0

    @property
    def leads_to_pages(self) -> bool:
        return self.most(bool(tile.link) and not names_media(tile.link) for tile in self.tiles)

    @property
    def leads_to_files(self) -> bool:
        return self.most(names_media(tile.link) for tile in self.tiles)

    @property
    def is_pictorial(self) -> bool:
        return self.most(tile.image is not None for tile in self.tiles)

    @property
    def is_small(self) -> bool:
        return self.most(not tile.image or tile.image.is_small for tile in self.tiles)

    def most(self, answers: Iterator[bool]) -> bool:
        return sum(answers) > len(self.tiles) / 2


def main_block(page: Page, winner: Group, images: list[Image]) -> Block:
    at_node = {image.node: image for image in images}
    nodes, plain = list(at_node), [image.node for image in images if not image.is_furniture]
    tiles = []
    for url, node, record in zip(winner.urls, winner.nodes, winner.records, strict=True):
        # With no neighbour to end it, the record of a lone link may hold anything.
        is_card = len(winner.urls) > 1 or page.regions[node] & regions.TITLE
        # Pictures that lead elsewhere are the record's samples, not its thumbnail.
        beside = [
            n for n in page.within(plain, record)[:9] if is_card and at_node[n].link in ("", url)
        ]
        found = page.within(plain, node) or page.within(nodes, node) or beside
        tiles.append(Tile(node, record, url, at_node[found[0]] if found else None))
    sizes = sorted((tile.image.points, at) for at, tile in enumerate(tiles) if tile.image)
    if len(sizes) > 1 and sizes[-1][0] - sizes[-2][0] >= _STANDS_OUT:
        odd = tiles[sizes[-1][1]]
        if odd.image and not odd.image.is_small and not page.outline.text_amount[odd.record]:
            tiles.remove(odd)
    block = Block(tiles, is_main=True)
    block.opens_files = block.leads_to_files
    return block


def image_blocks(page: Page, images: list[Image], threshold: float) -> list[Block]:
    """Cluster images by signature: their place in the page, and what kind of link they have."""
    zones: dict[tuple[int, bool, bool], dict[tuple[str, ...], list[Image]]] = {}
    for image in images:
        to_page = bool(image.link) and not names_media(image.link)
        zone = image.setting & regions.OUTSIDE_CONTENT, to_page, image.is_film
        signature = image.place + image.place[-_ROLE_DEPTH:]
        zones.setdefault(zone, {}).setdefault(signature, []).append(image)
    blocks = []
    for signed in zones.values():
        for members in cluster(sorted(signed, key=lambda key: -len(signed[key])), threshold):
            alike = sorted((i for key in members for i in signed[key]), key=lambda i: i.node)
            blocks += [_block(page, part) for part in _without_odd_one(alike)]
    return sorted(blocks, key=lambda block: block.tiles[0].node)


def _without_odd_one(images: list[Image]) -> list[list[Image]]:
    best, *rest = sorted(images, key=lambda image: -image.points)
    if rest and best.points - rest[0].points >= _STANDS_OUT and rest[0].is_small > best.is_small:
        return [[best], [image for image in images if image is not best]]
    return [images]


def _block(page: Page, images: list[Image]) -> Block:
    nodes = [image.node for image in images]
    records = page.outline.records(nodes) if len(nodes) > 1 else [0]
    tiles = [
        Tile(image.link_node or image.node, record, image.link, image)
        for image, record in zip(images, records, strict=True)
    ]
    cards = [_card_link(page, tile) for tile in tiles]
    cards = cards if any(cards) else _buttons(page, tiles)
    if sum(map(bool, cards)) > len(tiles) / 2:
        for tile, node in zip(tiles, cards, strict=True):
            if node:
                tile.node, tile.link = node, page.anchor_at[node].url
    return Block(tiles)


def _buttons(page: Page, tiles: list[Tile]) -> list[int]:
    """Resized pictures whose cards each have one link, all worded alike, are its thumbnails."""
    nodes = []
    for tile in tiles:
        is_resized = tile.image and not tile.link and stated_width(tile.image.shown)
        inside = page.within(page.anchor_nodes, tile.record) if is_resized and tile.record else []
        url = page.anchor_at[inside[0]].url if len(inside) == 1 else ""
        leads_on = url and not (links.is_offsite(url, page.url) or names_media(url))
        nodes.append(inside[0] if leads_on and not actions_of(page).acts(url) else 0)
    found = [node for node in nodes if node]
    are_apart = len({page.anchor_at[node].url for node in found}) == len(found) > 2
    return nodes if are_apart and len(set(map(page.outline.text, found))) == 1 else []


def _card_link(page: Page, tile: Tile) -> int:
    """The title that links a card, whose picture is then only its thumbnail."""
    if tile.link:
        return 0
    for holder in page.ancestors(tile.node, _CARD_DEPTH if tile.record else 3):
        inside = page.within(page.anchor_nodes, holder)
        if holder < tile.record or len(inside) > 8 or page.outline.text_amount[holder] > 600:
            break
        for node in inside:
            anchor = page.anchor_at[node]
            is_title = anchor.regions & ~page.regions[page.outline.parent[holder]] & regions.TITLE
            is_cover = tile.record and holder == tile.node  # a background behind its link
            is_other = anchor.url != page.url and not actions_of(page).acts_in_list(anchor.url)
            if (is_title or is_cover) and is_other:
                return node
    return 0
