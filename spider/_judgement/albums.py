"""What marks links as leading to albums, and the albums that only text links to."""

from urllib.parse import unquote

from .._page.urls import names_media, split
from . import links, regions, words
from .blocks import Block, Tile
from .layout import Anchor
from .page import Page
from .surroundings import Surroundings

_SAMPLE = 12
_NEVER = regions.FOOTER | regions.AD | regions.COMMENT | regions.PAGER


def is_marked_as_album(page: Page, tile: Tile) -> bool:
    """By its URL, by the names of the elements around it, or by a count of its pictures."""
    if links.names_item(tile.link) or not tile.link:
        return False
    outline, record = page.outline, tile.record or tile.node
    if outline.text_amount[record] < 400 and words.COUNT.search(outline.text(record)):
        return True
    names = " ".join(page.locate(tile.node)[0][-4:])
    return links.names_album(tile.link) or words.has(words.ALBUM, names)


def are_albums(page: Page, block: Block) -> bool:
    sample = block.tiles[:_SAMPLE]
    return sum(is_marked_as_album(page, tile) for tile in sample) > len(sample) / 2


def text_albums(
    page: Page, around: Surroundings, taken: set[str], samples: list[int]
) -> list[Tile]:
    """Links that lie below the page, are marked as albums, or head a row of sample pictures."""
    tiles: dict[str, Tile] = {}
    for anchor in page.anchors:
        if anchor.url in taken or anchor.url in tiles or not _may_be_album(page, anchor):
            continue
        tile = Tile(anchor.node, _line_of(page, anchor.node), anchor.url, None)
        if links.is_child(anchor.url, page.url):
            is_album = not words.has(words.VIEWS, anchor.url.removeprefix(page.url))
        else:
            is_album = not (anchor.regions & regions.CHROME or _is_in_prose(page, anchor)) and (
                is_marked_as_album(page, tile) or _heads_samples(page, anchor, samples)
            )
        is_way_out = is_album and (
            anchor.url in around.trail
            or anchor.url in around.ways_up
            or anchor.url in around.neighbours
        )
        if is_album and not is_way_out:
            tiles[anchor.url] = tile
    return list(tiles.values())


def _may_be_album(page: Page, anchor: Anchor) -> bool:
    url, own = anchor.url, page.url
    if anchor.regions & _NEVER or not page.outline.text_amount[anchor.node] or names_media(url):
        return False
    if links.is_offsite(url, own) or links.same_list(url, own) or links.lies_above(url, own):
        return False
    relations = page.outline.attributes(anchor.node).get("rel", "").split()
    own_query, query = (set(split(address)[2].split("&")) - {""} for address in (own, url))
    is_view = split(url)[1] == split(own)[1] and own_query < query and not links.is_home(own)
    # A tool or an old version, which is given the page's own name.
    is_about_page = unquote(split(own)[1]).rpartition("/")[2] in (
        unquote(pair.partition("=")[2]) for pair in query
    )
    return not (
        (is_about_page and not links.is_home(own))
        or (is_view and not words.has(words.ALBUM_URL, "&".join(query - own_query)))
        or {"nofollow", "tag", "author"}.intersection(relations)
        or links.is_utility(url)
        or links.is_document(url)
        or links.looks_like_action(url)
    )


def _line_of(page: Page, node: int) -> int:
    """The largest element around a link that holds no other, as a row or a list item does."""
    for outer in page.ancestors(page.outline.parent[node], 3):
        if len(page.within(page.anchor_nodes, outer)) > 1:
            break
        node = outer
    return node


def _is_in_prose(page: Page, anchor: Anchor) -> bool:
    outline, holder = page.outline, page.outline.parent[anchor.node]
    return (
        outline.tag[holder] == "p"
        and outline.text_amount[holder] > outline.link_amount[holder] + 25
    )


def _heads_samples(page: Page, anchor: Anchor, samples: list[int]) -> bool:
    is_heading = anchor.regions & regions.TITLE and "h1" not in "".join(anchor.place[-3:])
    holders = page.ancestors(page.outline.parent[anchor.node], 3)
    return bool(is_heading) and any(page.within(samples, holder) for holder in holders)
