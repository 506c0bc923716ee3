"""From a page and its ranking to its `Reading`."""

from .._page import iiif
from .._page.mentions import Copy
from .._page.metadata import declared_films
from .._page.urls import names_film, names_media
from . import captions, links, obstacles, words
from .blocks import Block, Tile, main_block
from .choose import rank_page
from .contents import PROMINENT, Contents, ContentsJudge
from .copies import CopyFinder, best_named, larger_page, ordered
from .directory import directory_entries
from .images import declared_by, images_of
from .page import Page
from .pagination import find_next
from .ranking import Options, Ranking
from .reading import Arrival, LinkList, Reading, Target
from .sizes import identity, is_thumbnail, same_name
from .slides import slide_lists
from .surroundings import Surroundings

_FEWEST_SLIDES = 3


def read(page: Page, options: Options, arrival: Arrival, ranking: Ranking | None = None) -> Reading:
    reading = _read(page, options, arrival, ranking)
    reading.is_data = bool(page.document.data)
    reading.referrer_policy = page.document.meta.get("referrer", "")
    return reading


def _read(page: Page, options: Options, arrival: Arrival, ranking: Ranking | None) -> Reading:
    if manifest := iiif.manifest_of(page.document):
        return _of_manifest(manifest)
    reader = _Reader(page, arrival)
    ranking = ranking or rank_page(page, options)
    if arrival.only_main_list or (options.strategy != "auto" and arrival.is_start):
        return reader.main_list(ranking)
    if (entries := directory_entries(page)) is not None:
        return reader.directory(
            [Tile(entry.node, entry.node, entry.url, None) for entry in entries]
        )
    if options.strategy == "auto":
        return reader.everything(ranking, options.threshold)
    # Only markup can tell an album from an item's page, whichever strategy picks the targets.
    reading = reader.everything(rank_page(page, Options()), Options.threshold)
    is_album = any(target.is_link for target in reading.targets) and len(reading.targets) > 1
    return reader.main_list(ranking) if is_album else reading


def _of_manifest(manifest: iiif.Manifest) -> Reading:
    targets = [
        Target(link or copies[0].url, at, label, copies=copies, template="iiif", is_link=bool(link))
        for at, (label, copies, link) in enumerate(manifest.members)
    ]
    parts = [target for target in targets if target.is_link]
    return Reading(
        manifest.label,
        pictures=[target for target in targets if not target.is_link],
        lists=[LinkList(parts, "a IIIF collection")] if parts else [],
    )


class _Reader:
    def __init__(self, page: Page, arrival: Arrival) -> None:
        self._page, self._arrival, self._around = page, arrival, Surroundings(page)
        declared = declared_by(page)
        self._images = images_of(page, declared)
        self._copies = CopyFinder(page, self._images, declared)

    def main_list(self, ranking: Ranking) -> Reading:
        page, winner = self._page, ranking.winner
        reading = Reading(page.document.title, next_page=find_next(page, ranking.targets))
        if winner and winner.nodes:
            self._add(reading, main_block(page, winner, self._images), Contents())
        elif winner:
            nodes = {anchor.url: anchor.node for anchor in reversed(page.anchors)}
            tiles = [Tile(nodes[url], nodes[url], url, None) for url in winner.urls]
            self._add(reading, Block(tiles, is_main=True), Contents())
        else:
            reading.obstacle = obstacles.obstacle_on(page, has_picture=False)
        reading.signature = winner.signature if winner else ()
        return reading

    def directory(self, tiles: list[Tile]) -> Reading:
        reading = Reading(self._page.document.title)
        for tile in tiles:
            is_file = names_media(tile.link)
            copies = [Copy("a@href", tile.link)] if is_file else []
            title = captions.name_in(tile.link)
            target = Target(tile.link, tile.node, title, copies=copies, is_link=True)
            target.is_other_file = links.is_document(tile.link) or tile.link.endswith(
                (".html", ".htm")
            )
            if is_file:
                reading.pictures.append(target)
            else:
                reading.lists = reading.lists or [LinkList([], "a folder's listing")]
                reading.lists[0].targets.append(target)
        following = find_next(self._page, [tile.link for tile in tiles])
        reading.next_page = (
            following if following and links.same_list(following, self._page.url) else None
        )
        return reading

    def everything(self, ranking: Ranking, threshold: float) -> Reading:
        page, around = self._page, self._around
        following = find_next(page, ranking.targets)
        is_paged = bool(
            (following and links.same_list(following, page.url))
            or not links.is_first_page(page.url)
        ) and not links.names_item(page.url)
        contents = ContentsJudge(page, around, self._arrival, is_paged).judge(
            ranking, self._images, threshold
        )
        reading = Reading(page.document.title, leftovers=contents.leftovers, trail=around.trail)
        reading.signature = ranking.winner.signature if ranking.winner else ()
        reading.main = self._main(contents)
        if contents.is_alone and reading.main and not self._is_album_of_one(contents):
            reading.pictures = [reading.main]
        else:
            for block in sorted(
                contents.blocks, key=lambda block: (not block.is_main, block.is_small)
            ):
                self._add(reading, block, contents)
            reading.pictures.sort(key=lambda picture: picture.node)
            self._merge_main(reading, contents)
        self._add_slides(reading, contents)
        if (
            not reading.targets
            and reading.main
            and self._arrival.expects_pictures
            and not contents.main
        ):
            reading.pictures = [reading.main]
        self._find_the_way_on(reading, contents, following, is_paged)
        is_promised = self._arrival.expects_pictures or links.names_item(page.url)
        reading.is_item = reading.targets == [reading.main] and (is_promised or not reading.frames)
        self._find_obstacles(reading, contents)
        return reading

    def _merge_main(self, reading: Reading, contents: Contents) -> None:
        """The main picture has copies all over the page, and its twins may have left it alone."""
        main = reading.main
        if not (main and contents.main):
            return
        for at, picture in enumerate(reading.pictures):
            if (
                any(copy.url == contents.main.shown for copy in picture.copies)
                and not picture.is_link
            ):
                copies = (copy for copy in main.copies + picture.copies if copy.trust != "guess")
                if len(reading.targets) == 1:
                    main.copies, reading.pictures[at] = ordered(copies), main
                elif any(block.images == [contents.main] for block in contents.blocks):
                    picture.copies = ordered(copies)

    def _is_album_of_one(self, contents: Contents) -> bool:
        image = contents.main
        if not (image and image.is_small and names_media(image.link)) or links.names_item(
            self._page.url
        ):
            return False
        is_cover = image.shown == self._arrival.thumbnail or is_thumbnail(image.shown)
        return is_cover or links.names_album(self._page.url)

    def _main(self, contents: Contents) -> Target | None:
        page, image = self._page, contents.main
        films = [url for url in declared_films(page.document) if names_film(url)]
        if films and not (image and image.is_film):
            copies = [Copy("metadata", films[0])]
        elif image:
            copies = self._copies.of_image(image, 0, alone=True)
        elif not (copies := self._copies.of_nothing_shown()):
            return None
        node, url = image.node if image else 0, best_named(copies)
        return Target(
            url,
            node,
            captions.title_of(page, node, node, url) if node else captions.name_in(url),
            captions.text_about(page, node),
            shown_size=(image.width, image.height) if image else (0, 0),
            copies=copies,
            template=" ".join(("alone", *(image.place[-3:] if image else ()))),
        )

    def _add(self, reading: Reading, block: Block, contents: Contents) -> None:
        """A link or a picture that an earlier block had is not taken again."""
        known = {target.url for target in reading.targets}
        pictures = {
            identity(c.url): p
            for p in reading.pictures
            for c in p.copies
            if c.trust in ("shown", "sure")
        }
        found = []
        for tile in block.tiles:
            target = self._target(tile, block)
            if target is None or target.url in known:
                continue
            known.add(target.url)
            twins = (
                pictures.get(identity(c.url)) for c in target.copies if c.trust in ("shown", "sure")
            )
            if twin := next(filter(None, twins), None):
                others = [
                    c._replace(slot=f"twin {c.slot}", trust="sure")
                    for c in target.copies
                    if c.trust in ("shown", "sure")
                ]
                twin.copies = ordered([*(c for c in twin.copies if c.trust != "guess"), *others])
                continue
            target.is_doubtful = block in contents.doubtful
            target.may_repeat = bool(contents.albums) and block not in contents.albums
            target.may_lead_out = block in contents.albums and (
                target.is_doubtful or len(contents.albums) < len(contents.blocks)
            )
            (reading.pictures if target.copies else found).append(target)
        if found:
            reason = (
                "the main list"
                if block.is_main
                else "albums"
                if block in contents.albums
                else "more of the contents"
            )
            reading.lists.append(LinkList(found, reason))

    def _target(self, tile: Tile, block: Block) -> Target | None:
        page, image, link = self._page, tile.image, tile.link
        if link and not names_media(link) and links.looks_like_action(link) and not block.is_main:
            return None
        # A lone link's record has no neighbour to end it, and may take in the page's heading.
        record = tile.record if len(block.tiles) > 1 else tile.node
        is_picture = (
            not link
            or names_media(link)
            or (
                len(block.tiles) == 1
                and image is not None
                and not block.is_small
                and not block.leads_to_pages
            )
        )
        copies = []
        if image and is_picture and image.link == link:
            copies = self._copies.of_image(image, tile.record, alone=False)
        elif is_picture:
            copies = self._copies.of_link(tile.node, link, record)
        url = link or best_named(copies)
        return Target(
            url,
            tile.node,
            captions.title_of(page, tile.node, record, url),
            captions.caption_of(page, tile.node, tile.record),
            thumbnail=image.shown
            if image and not image.is_film and (link or image.shown != url)
            else "",
            shown_size=(image.width, image.height) if image else (0, 0),
            copies=copies,
            template=" ".join(block.place[-3:]),
            is_link=bool(link),
        )

    def _add_slides(self, reading: Reading, contents: Contents) -> None:
        """Data adds to the pictures that the markup shows, or stands in for markup that has none."""
        shown = {
            identity(c.url): p for p in reading.pictures for c in p.copies if c.trust != "guess"
        }
        covers = {identity(link.thumbnail) for link in reading.links if link.thumbnail}
        has_list = any(
            not link.is_doubtful and link.may_repeat == bool(contents.albums)
            for link in reading.links
        )
        if has_list or (
            contents.is_alone and (self._around.neighbours or links.names_item(self._page.url))
        ):
            return
        for found in slide_lists(self._page):
            slides = [slide.target for slide in found]
            twins = [next(filter(None, map(shown.get, slide.identities)), None) for slide in found]
            matched = sum(map(bool, twins))
            are_covers = (
                sum(not covers.isdisjoint(slide.identities) for slide in found) > len(slides) / 2
            )
            is_rich = all(slide.thumbnail for slide in slides)
            is_weak = not reading.pictures or (
                contents.is_alone and bool(contents.main) and contents.main.points < PROMINENT
            )
            extends = matched and matched >= len(reading.pictures) / 2
            stands_in = (
                is_weak
                and not are_covers
                and (
                    is_rich
                    or (len(slides) >= _FEWEST_SLIDES and not reading.links)
                    or bool(self._page.document.data)
                )
            )
            if not (extends or stands_in):
                continue
            if not extends:
                reading.pictures = []
            for slide, twin in zip(slides, twins, strict=True):
                if twin and extends:
                    twin.copies = ordered(
                        c for c in twin.copies + slide.copies if c.trust != "guess"
                    )
                else:
                    slide.may_repeat = bool(contents.albums)
                    reading.pictures.append(slide)
            contents.is_alone = contents.is_alone and len(reading.pictures) == 1
            return

    def _find_the_way_on(
        self, reading: Reading, contents: Contents, following: str | None, is_paged: bool
    ) -> None:
        page, around = self._page, self._around
        sure = [target for target in reading.targets if not target.is_doubtful]
        reading.frames = obstacles.frames_of(page)
        if not sure:
            reading.forward = page.document.refresh if page.document.refresh != page.url else None
            reading.data_sources = obstacles.data_sources(
                page, guess=self._arrival.is_start or self._arrival.expects_pictures
            )
        elif len(sure) == 1 and (manifests := obstacles.manifests_of(page)):
            reading.data_sources = manifests
        elif sum(p.is_link for p in reading.pictures) > 1 and (larger := larger_page(page)):
            reading.forward = larger
        elif (
            (any(target.is_link for target in sure)
            and not contents.is_alone)
            or (is_paged
            and not contents.is_alone)
        ):
            reading.next_page = following
        if sure and not any(target.is_link for target in sure) and around.next_item:
            reading.next_item = around.next_item
            reading.is_sequence = not reading.next_page and self._is_sequence(contents)

    def _is_sequence(self, contents: Contents) -> bool:
        """A comic's or a slide show's pages are all that there is; an item has its album above it."""
        page, around, image = self._page, self._around, contents.main
        names = f"{page.url.split('/', 3)[-1]} {page.names_around(image.node, 4) if image else ''}"
        above = [url for url in (*around.trail, *around.ways_up) if not links.is_home(url)]
        has_filmstrip = any(
            len(left.urls) > 2 and left.what == "links" and links.is_peer(left.urls[0], page.url)
            for left in contents.leftovers
        )
        is_post = around.paragraphs > 0 or not around.is_next_plain
        against = bool(above) + has_filmstrip + is_post + (not contents.is_alone)
        return against <= words.has(words.SEQUENCE, names)

    def _find_obstacles(self, reading: Reading, contents: Contents) -> None:
        page, image, clicked = self._page, contents.main, self._arrival.thumbnail
        sure = [target for target in reading.targets if not target.is_doubtful]
        is_expected = image and clicked and same_name(clicked, image.shown)
        if len(sure) <= 1 and not is_expected:
            reading.obstacle = obstacles.obstacle_on(page, has_picture=bool(sure))
        reading.needs_scripts = not sure and obstacles.is_shell(page)
        if len(sure) > 1:
            records = [
                tile.record or tile.node for block in contents.blocks for tile in block.tiles
            ]
            reading.stated_count = self._around.stated_count(records)
            if not reading.next_page and (pager := obstacles.unworked_pager(page)):
                reading.leftovers.append(pager)
