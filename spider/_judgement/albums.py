"""What marks links as leading to albums, and the albums that only text links to."""

from urllib.parse import unquote

from .._page import links, regions, words
from .._page.layout import Anchor
from .._page.page import Page
from .._page.urls import names_media, split
from .pictures.blocks import Block, Tile
from .surroundings import Surroundings

_SAMPLE = 12
_LONGEST_RECORD = 400
_NEVER = regions.FOOTER | regions.AD | regions.COMMENT | regions.PAGER


def is_marked_as_album(page: Page, tile: Tile) -> bool:
    """By its URL, its label, the names of the elements around it, or a count of its pictures."""
    if links.names_item(tile.link) or not tile.link:
        return False
    outline, record = page.outline, tile.record or tile.node
    if outline.text_amount[record] < _LONGEST_RECORD and words.COUNT.search(outline.text(record)):
        return True
    names = " ".join((*page.locate(tile.node)[0][-4:], outline.text(tile.node, 40)))
    return links.names_album(tile.link) or words.has(words.ALBUM, names)


def are_albums(page: Page, block: Block) -> bool:
    sample = block.tiles[:_SAMPLE]
    return sum(is_marked_as_album(page, tile) for tile in sample) > len(sample) / 2


def text_albums(around: Surroundings, taken: list[Block], blocks: list[Block]) -> list[Block]:
    """Links that lie below the page, are marked as albums, or head a row of sample pictures."""
    page = around.page
    known = {url for block in blocks for url in block.urls}
    samples = sorted(
        tile.node for b in taken if b.is_pictorial and not b.is_album for tile in b.tiles
    )
    tiles: dict[str, Tile] = {}
    for anchor in page.anchors:
        if anchor.url in known or anchor.url in tiles or not _may_be_album(page, anchor):
            continue
        tile = Tile(anchor.node, _line_of(page, anchor.node), anchor.url, None)
        if links.is_child(anchor.url, page.url):
            is_album = not words.has(words.VIEWS, anchor.url.removeprefix(page.url))
        else:
            is_album = not (anchor.regions & regions.CHROME or _is_in_prose(page, anchor)) and (
                is_marked_as_album(page, tile) or _heads_samples(page, anchor, samples)
            )
        if is_album and around.may_hold(anchor.url) and not _is_view(anchor.url, page.url):
            tiles[anchor.url] = tile
    return [Block(list(tiles.values()), is_album=True, is_doubtful=True)] if tiles else []


def _may_be_album(page: Page, anchor: Anchor) -> bool:
    if anchor.regions & _NEVER or not page.outline.text_amount[anchor.node]:
        return False
    relations = page.outline.attributes(anchor.node).get("rel", "").split()
    return not (names_media(anchor.url) or {"nofollow", "tag", "author"}.intersection(relations))


def _is_view(url: str, page_url: str) -> bool:
    """This page with a further parameter, or a tool that is given this page's name."""
    (own_path, own_query), (path, query) = split(page_url)[1:], split(url)[1:]
    own, pairs = (set(text.split("&")) - {""} for text in (own_query, query))
    if links.is_home(page_url):
        return False
    if unquote(own_path).rpartition("/")[2] in (unquote(pair.partition("=")[2]) for pair in pairs):
        return True
    return path == own_path and own < pairs and not words.has(words.ALBUM_URL, str(pairs - own))


def _line_of(page: Page, node: int) -> int:
    """The largest element around a link that holds no other, as a row or a list item does."""
    for outer in page.ancestors(page.outline.parent[node], 3):
        if len(page.within(page.anchor_nodes, outer)) > 1:
            break
        node = outer
    return node


def _is_in_prose(page: Page, anchor: Anchor) -> bool:
    outline, holder = page.outline, page.outline.parent[anchor.node]
    prose = outline.text_amount[holder] - outline.link_amount[holder]
    return outline.tag[holder] == "p" and prose > 25


def _heads_samples(page: Page, anchor: Anchor, samples: list[int]) -> bool:
    is_heading = anchor.regions & regions.TITLE and "h1" not in "".join(anchor.place[-3:])
    holders = page.ancestors(page.outline.parent[anchor.node], 3)
    return bool(is_heading) and any(page.within(samples, holder) for holder in holders)
