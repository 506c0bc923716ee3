"""Which of a page's blocks are its content, and which only stand beside it."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from .._page.mentions import mentions_in
from .._page.urls import names_media, split
from . import albums, links, regions, words
from .blocks import Block, Tile, image_blocks, main_block
from .images import Image
from .page import Page
from .ranking import Ranking
from .reading import Arrival, Leftover
from .shapes import Shape
from .sizes import identity, same_name
from .surroundings import Surroundings

# Is a block of thumbnails a filmstrip beside the page's own picture? Above 0, it is.
BIAS = -2.8
PROMINENCE = 0.6  # for each of the picture's points, up to 5
CLICKED = 1.5  # the thumbnail that led here is a copy of the picture
SEVERAL = 1.5  # the page has several large pictures
ITEM_URL = 3.5
NAMED_AS_FILE = 3.0  # as a wiki names the page of one
TITLED = -1.5  # the main list has titles, which a filmstrip has no room for
HAS_NEIGHBOURS = 1.0
PEERS = 2.0  # the block leads to pages like this one
NOT_MAIN_LIST = 1.0
LENGTH = -1.0  # for each doubling from 6
FILES = -2.5
BELOW = -6.0
ALBUM_URL = -3.0
ALBUMS = -3.0
PAGED = -3.0
START = -1.0

# An image's points: 1 for being on display, 3 for about 600 pixels across.
SHOWN, MORE_THAN_SHOWN, PROMINENT = 0.95, 1.6, 3.0
ONE_OF_MANY = -2.5  # for an image in a list of links
_RIVAL = 2.5  # points below the best, within which a further picture counts
_SAMPLE = 20
_EDGES = regions.HEADER | regions.FOOTER | regions.COMMENT


@dataclass
class Contents:
    main: Image | None = None
    is_alone: bool = False  # the page is about that one picture
    blocks: list[Block] = field(default_factory=list)
    albums: list[Block] = field(default_factory=list)  # those of the blocks that are albums
    doubtful: list[Block] = field(default_factory=list)  # and those that may prove to be nothing
    leftovers: list[Leftover] = field(default_factory=list)


class ContentsJudge:
    def __init__(self, page: Page, around: Surroundings, arrival: Arrival, is_paged: bool) -> None:
        self._page, self._around, self._arrival, self._is_paged = page, around, arrival, is_paged
        self._found = Contents()

    def judge(self, ranking: Ranking, images: list[Image], threshold: float) -> Contents:
        found = self._found
        blocks = self._candidates(ranking, images, threshold)
        own = [block for block in blocks if self._is_own(block)]
        found.main = _main_image(blocks)
        subject = max(own, key=_prominence, default=None)
        if subject and subject.points <= self._least_points(subject):
            subject, own = None, []
        thumbnails = [block for block in blocks if not self._is_own(block)]
        thumbnails = self._listed([b for b in thumbnails if not self._is_beside(subject, b)])
        if subject and self._is_item(subject) and all(b in found.doubtful for b in thumbnails):
            thumbnails = []
        else:
            thumbnails += self._text_albums(thumbnails, blocks)
        found.albums += [
            b for b in thumbnails if b.leads_to_pages and albums.are_albums(self._page, b)
        ]
        thumbnails = self._without_teasers(thumbnails, bool(subject))
        found.blocks = thumbnails + (
            self._own_pictures(subject, own, thumbnails) if subject else []
        )
        found.is_alone = bool(subject) and not thumbnails and len(_identities(found.blocks)) == 1
        if found.is_alone:
            found.main = max(
                (i for block in found.blocks for i in block.images), key=lambda i: i.points
            )
        return found

    def _leave(self, block: Block, why: str) -> None:
        what = "links" if block.leads_to_pages else "pictures"
        self._found.leftovers.append(Leftover(what, why, block.urls))

    def _candidates(self, ranking: Ranking, images: list[Image], threshold: float) -> list[Block]:
        page = self._page
        main = [main_block(page, ranking.winner, images)] if ranking.winner else []
        listed = {url for block in main for url in block.urls}
        used = {image for block in main for image in block.images}
        records = sorted(
            tile.record for block in main if len(block.tiles) > 1 for tile in block.tiles
        )
        nodes = [image.node for image in images]
        in_records = {node for record in records for node in page.within(nodes, record)}
        rest = [
            image
            for image in images
            if image not in used
            and (image.link not in listed or (names_media(image.link) and not image.is_small))
            and (image.link or image.node not in in_records or not main[0].leads_to_pages)
        ]
        blocks, aside = [], []
        for block in image_blocks(page, rest, threshold):
            block.tiles = _without_ornaments(block.tiles)
            if block.most(image.is_furniture for image in block.images) and block.points < SHOWN:
                continue
            if block.most(
                bool(i.setting & (regions.CHROME | regions.COMMENT)) for i in block.images
            ) and (len(block.tiles) > 1 or block.points <= 0 or not self._is_own(block)):
                aside.append(block)
            elif (
                len(block.tiles) < 3
                or len({image.shown for image in block.images}) > 1
                or block.points > PROMINENT
            ):
                blocks.append(block)
        if (
            not main
            and self._arrival.is_start
            and all(b.points < MORE_THAN_SHOWN and len(b.tiles) < 3 for b in blocks)
        ):
            # Where there is nothing else, a name such as "banner" or "tabs" has misled.
            blocks += [
                b
                for b in aside
                if len(b.tiles) > 3 and not b.leads_to_pages and not b.images[0].setting & _EDGES
            ][:1]
        for block in aside:
            if block.points > -PROMINENT and block not in blocks:
                self._leave(block, "in the site's chrome")
        return main + blocks

    def _is_own(self, block: Block) -> bool:
        """Whether these are pictures in their own right, rather than thumbnails."""
        if not block.is_pictorial:
            return False
        if not block.leads_to_pages:
            is_known_large = block.most(image.across > 0 for image in block.images)
            return len(block.tiles) == 1 or not (
                block.is_small or (block.leads_to_files and not is_known_large)
            )
        if len(block.tiles) > 1:
            return False
        # One picture that links to a page: its neighbour, its viewer or its album, or else a cover.
        [tile], [image], own = block.tiles, block.images, self._page.url
        if tile.link in self._around.neighbours or tile.link in self._around.ways_up:
            return not image.is_small and image.points > 0
        if not image.link or image.is_small or image.shown == self._arrival.thumbnail:
            return False
        if image.points > PROMINENT and links.names_item(own):
            return True
        if links.lies_above(tile.link, own) or tile.link in self._around.trail:
            return True
        is_cover = (
            albums.is_marked_as_album(self._page, tile)
            or self._page.outline.text_amount[tile.node] > 0
        )
        return not is_cover and (
            image.points > PROMINENT
            or self._was_clicked(image)
            or not block.is_main
            or links.is_peer(tile.link, own)
            or links.names_item(own)
        )

    def _is_item(self, subject: Block) -> bool:
        own = self._page.url
        has_neighbours = any(links.is_peer(url, own) for url in self._around.neighbours)
        is_prominent = len(subject.tiles) == 1 and (
            subject.points >= PROMINENT + 1 or subject.images[0].is_declared
        )
        return links.names_item(own) or (
            not links.names_album(own) and (has_neighbours or is_prominent)
        )

    def _least_points(self, subject: Block) -> float:
        return 0 if self._arrival.expects_pictures or len(subject.tiles) > 2 else SHOWN

    def _was_clicked(self, image: Image) -> bool:
        return bool(self._arrival.thumbnail) and same_name(self._arrival.thumbnail, image.shown)

    def _is_beside(self, subject: Block | None, block: Block) -> bool:
        if subject is None:
            return False
        page, own, sample = self._page, self._page.url, block.urls[:_SAMPLE]
        if _identities([block]) <= _identities([subject]) and block.leads_to_files:
            return True  # its other sizes

        def most(relation: Callable[[str, str], bool]) -> bool:
            return sum(relation(url, own) for url in sample) > len(sample) / 2

        is_linked = any(tile.link for tile in block.tiles)
        is_large = subject.points >= PROMINENT
        points = (
            BIAS
            + PROMINENCE * min(subject.points, 5)
            + CLICKED * any(map(self._was_clicked, subject.images))
            + SEVERAL * (len(subject.tiles) > 2 and is_large and not block.leads_to_files)
            + ITEM_URL * links.names_item(own)
            + NAMED_AS_FILE * (names_media(own) and same_name(own, subject.images[0].shown))
            + TITLED
            * (
                block.is_main
                and block.most(page.outline.text_amount[t.record] > 8 for t in block.tiles)
            )
            + HAS_NEIGHBOURS * any(links.is_peer(url, own) for url in self._around.neighbours)
            + PEERS * (is_linked and most(links.is_peer))
            + NOT_MAIN_LIST * (not block.is_main)
            + LENGTH * math.log2(max(len(block.tiles), 3) / 6)
            + FILES * (block.leads_to_files and not most(links.is_peer))
            + BELOW * (block.leads_to_pages and block.is_pictorial and most(links.lies_below))
            + ALBUM_URL * links.names_album(own)
            + ALBUMS * albums.are_albums(page, block)
            + PAGED * self._is_paged
            + START * self._arrival.is_start
        )
        # A list of mere text is no album's content, where a link to a picture's page was followed.
        is_text = not (block.is_pictorial or block.leads_to_files or self._arrival.is_start)
        if is_beside := points > 0 or (is_text and not most(links.lies_below)):
            self._leave(block, "beside the page's own picture")
        return is_beside

    def _listed(self, blocks: list[Block]) -> list[Block]:
        """The main list, and the blocks that complement it: not just any second grid."""
        page, own = self._page, self._page.url
        taken = [block for block in blocks if block.is_main and self._may_enter(block)]
        others = [block for block in blocks if not block.is_main]
        for block in sorted(
            others, key=lambda block: (not block.leads_to_files, -len(block.tiles))
        ):
            if not block.leads_to_pages:
                is_plain = not block.leads_to_files
                if is_plain and (taken or len(block.tiles) < 3) and not self._names_larger(block):
                    self._leave(block, "small pictures that lead nowhere")
                else:
                    taken.append(block)
                continue
            block.tiles = [tile for tile in block.tiles if self._leads_inward(tile)]
            if not block.tiles:
                continue
            kinds = {Shape(other.urls[0]).kind for other in taken}
            if (
                Shape(block.urls[0]).kind in kinds
                or block.most(
                    links.lies_below(url, own) or links.names_item(url) for url in block.urls
                )
                or any(albums.are_albums(page, other) for other in (block, *taken))
                or not taken
            ):
                taken.append(block)
                if (
                    len(block.tiles) < 3
                    and not any(other.is_main for other in taken)
                    and not self._arrival.thumbnail
                ):
                    self._found.doubtful.append(block)
            else:
                self._leave(block, "unlike the main list")
        return taken

    def _names_larger(self, block: Block) -> bool:
        """Whether unlinked thumbnails have a handler or an attribute that opens them."""
        page = self._page
        return any(
            (mention.slot.startswith(("@on", "@href")) or names_media(mention.href))
            and page.resolve(mention.href) != image.shown
            and not mention.slot.endswith(("@src", "srcset"))
            for image in block.images[:2]
            for node in page.ancestors(image.node, 3)
            for mention in mentions_in("", page.outline.attributes(node))
        )

    def _may_enter(self, main: Block) -> bool:
        """Past the start, a list of mere text has to look like the page's own contents."""
        if self._arrival.is_start or main.is_pictorial or main.leads_to_files:
            return True
        own = self._page.url
        if albums.are_albums(self._page, main) or main.most(
            links.lies_below(url, own) for url in main.urls
        ):
            return True
        if self._arrival.thumbnail and not main.most(links.is_peer(url, own) for url in main.urls):
            return True
        self._leave(main, "text links that lead out of the album")
        return False

    def _leads_inward(self, tile: Tile) -> bool:
        url, own, around = tile.link, self._page.url, self._around
        if not url or (tile.image and tile.image.setting & regions.PAGER):
            return False
        leads_out = (
            links.is_offsite(url, own) or links.lies_above(url, own) or links.same_list(url, own)
        )
        is_tool = links.is_utility(url) or links.looks_like_action(url) or links.is_document(url)
        return not (
            leads_out
            or is_tool
            or url in around.trail
            or url in around.neighbours
            or url in around.ways_up
        )

    def _text_albums(self, taken: list[Block], blocks: list[Block]) -> list[Block]:
        urls = {url for block in blocks for url in block.urls}
        samples = sorted(
            tile.node
            for block in taken
            if block.is_pictorial and not albums.are_albums(self._page, block)
            for tile in block.tiles
        )
        tiles = albums.text_albums(self._page, self._around, urls, samples)
        found = [Block(tiles)] if tiles else []
        self._found.doubtful += found
        self._found.albums += found
        return found

    def _without_teasers(self, blocks: list[Block], has_pictures: bool) -> list[Block]:
        """ "Random" and "related" pictures are from all over the site, so only its home has them."""
        found, page = self._found, self._page
        if links.is_home(page.url) and found.albums:
            return blocks
        sure_albums = [block for block in found.albums if block not in found.doubtful]
        kept = []
        for block in blocks:
            first = block.tiles[0]
            label = self._around.label_before(first.record or first.node)
            others = any(other is not block and other not in found.doubtful for other in blocks)
            has_better = (
                has_pictures
                or (sure_albums and block not in sure_albums)
                or (others and not block.is_main)
            )
            if words.TEASER.search(label) and (
                has_better or (not self._arrival.is_start and not others and _is_aside(label))
            ):
                self._leave(block, f'a teaser, under "{label}"')
            else:
                kept.append(block)
        return kept

    def _own_pictures(
        self, subject: Block, own: list[Block], thumbnails: list[Block]
    ) -> list[Block]:
        """Beside thumbnails, a lone picture is a cover and a slider is decoration."""
        found = self._found
        lists = [b for b in thumbnails if b.leads_to_pages and b not in found.doubtful]
        grids = [block for block in thumbnails if block not in found.doubtful]
        if subject.points >= PROMINENT and sum(len(b.tiles) + 2 * b.is_main for b in grids) < 3:
            grids = []
        folders = {_folder(image) for image in subject.images}
        taken = []
        for block in own:
            first = block.images[0]
            is_alike = _folder(first) in folders and block.points > 0 and not first.is_small
            is_rival = block.points >= max(subject.points - _RIVAL, MORE_THAN_SHOWN + 0.5)
            is_series = len(block.tiles) > 2 and block.points >= SHOWN
            label = self._around.label_before(block.tiles[0].record or first.node)
            if block is not subject and len(block.tiles) == 1 and _is_copy(first, subject):
                continue
            if block is not subject and (
                block.leads_to_pages
                or not (is_alike or is_rival or is_series or block.leads_to_files)
            ):
                self._leave(block, "lesser than the page's own picture")
            elif block is not subject and words.TEASER.search(label):
                self._leave(block, f'a teaser, under "{label}"')
            elif block.leads_to_files or first.is_film or not grids:
                taken.append(block)
            elif len(block.tiles) == 1 and (lists or not self._around.paragraphs):
                self._leave(block, "the album's cover")
            elif lists and first.setting & regions.SLIDER and not found.albums:
                self._leave(block, "a slider above the list")
            else:
                taken.append(block)
                found.doubtful += [block] if block.points < PROMINENT else []
        return taken


def _without_ornaments(tiles: list[Tile]) -> list[Tile]:
    """Less the smileys and icons that share a place with pictures, but not their folder."""
    images = [tile.image for tile in tiles if tile.image]
    folders = {_folder(image) for image in images if not image.is_furniture and image.points > 0}
    kept = [
        tile
        for tile, image in zip(tiles, images, strict=True)
        if _folder(image) in folders or (tile.link and not image.is_furniture)
    ]
    return kept if folders else tiles


def _is_copy(image: Image, subject: Block) -> bool:
    return len(subject.tiles) == 1 and same_name(image.shown, subject.images[0].shown)


def _is_aside(label: str) -> bool:
    return words.RELATED.search(label) is not None


def _prominence(block: Block) -> float:
    return block.points + math.log2(min(len(_identities([block])), 8)) / 2


def _main_image(blocks: list[Block]) -> Image | None:
    """The picture that the metadata names, or else the first, of the most prominent block."""
    best = max((block for block in blocks if block.images), key=_best_points, default=None)
    if best is None or _best_points(best) <= 0:
        return None
    top = max(image.points for image in best.images)
    likely = [image for image in best.images if image.points > max(top - PROMINENT, 0)]
    return next((image for image in likely if image.is_declared), likely[0])


def _best_points(block: Block) -> float:
    is_list = len(block.tiles) > 2 and (block.leads_to_pages or block.is_small)
    return max(image.points for image in block.images) + ONE_OF_MANY * is_list


def _identities(blocks: list[Block]) -> set[str]:
    return {
        identity(tile.image.shown if tile.image else tile.link)
        for block in blocks
        for tile in block.tiles
    }


def _folder(image: Image) -> str:
    host, path, _ = split(image.shown)
    return re.sub(r"\d+", "0", host + path.rpartition("/")[0])
