"""From a page and its ranking to its `Reading`."""

from .._extract import captions, data_files, obstacles
from .._extract.lists.choose import rank_page
from .._extract.lists.directory import directory_entries
from .._extract.lists.ranking import Options, Ranking
from .._extract.next_page import find_next
from .._extract.variants import CopyFinder, larger_page
from .._originals.order import LINKED, best_named, ordered
from .._originals.sizes import is_thumbnail
from .._page import feeds, iiif, links, words
from .._page.layout import Anchor
from .._page.mentions import Copy
from .._page.page import Page
from .._page.urls import names_film, names_media
from .doubts import Doubts
from .pictures import targets
from .pictures.blocks import Block, Tile, main_block
from .pictures.content_blocks import candidates
from .pictures.contents import Contents, contents_of
from .pictures.images import declared_by, images_of, without_frame
from .pictures.slides import add_loaded, add_slides
from .reading import Arrival, Leftover, LinkList, Reading, Target
from .screening import ACTS, screen
from .surroundings import Surroundings

_MOST_PANELS, _BANNERS = 12, 2


def read(page: Page, options: Options, arrival: Arrival, ranking: Ranking | None = None) -> Reading:
    if manifest := iiif.manifest_of(page.document):
        reading = _of_manifest(manifest)
    elif feed := feeds.feed_of(page.document):
        reading = _of_feed(feed)
    else:
        reading = _of_page(page, options, arrival, ranking or rank_page(page, options))
    reading.title = reading.title or page.document.title
    reading.is_data = bool(page.document.data)
    if not (reading.doubts or reading.is_data):
        reading.doubts = Doubts(page, reading, [], is_settled=True)
    screen(reading, page)
    reading.referrer_policy = page.document.meta.get("referrer", "")
    reading.link_policies = page.link_policies()
    return reading


def _of_page(page: Page, options: Options, arrival: Arrival, ranking: Ranking) -> Reading:
    if arrival.only_main_list or (options.strategy != "auto" and arrival.is_start):
        return _of_main_list(page, ranking)
    if (entries := directory_entries(page)) is not None:
        return _of_directory(page, entries)
    if options.strategy == "auto":
        return _of_everything(page, arrival, ranking, options.threshold)
    # Only markup can tell an album from an item's page, whichever strategy picks the targets.
    reading = _of_everything(page, arrival, rank_page(page, Options()), Options.threshold)
    is_album = sum(target.is_link for target in reading.targets) > 1
    return _of_main_list(page, ranking) if is_album else reading


def _of_manifest(manifest: iiif.Manifest) -> Reading:
    found = [
        Target(link or copies[0].url, at, label, copies=copies, template="iiif", is_link=bool(link))
        for at, (label, copies, link) in enumerate(manifest.members)
    ]
    return _of_targets(found, "a IIIF collection", title=manifest.label)


def _of_feed(feed: feeds.Feed) -> Reading:
    found = [
        Target(
            item.link or best_named(copies),
            at,
            item.title,
            thumbnail=item.thumbnail,
            copies=copies,
            template="feed",
            is_link=bool(item.link),
        )
        for at, item in enumerate(feed.items)
        for copies in [ordered(item.copies)]
    ]
    reading = _of_targets(found, "a feed's items", title=feed.title)
    reading.next_page = feed.next_page
    return reading


def _of_directory(page: Page, entries: list[Anchor]) -> Reading:
    found = [
        Target(
            entry.url,
            entry.node,
            captions.name_in(entry.url),
            copies=[Copy("a@href", entry.url)] * names_media(entry.url),
            is_link=True,
            is_other_file=links.is_document(entry.url) or entry.url.endswith((".html", ".htm")),
        )
        for entry in entries
    ]
    reading = _of_targets(found, "a folder's listing")
    following = find_next(page, [entry.url for entry in entries])
    reading.next_page = following if following and links.same_list(following, page.url) else None
    return reading


def _of_targets(found: list[Target], reason: str, title: str = "") -> Reading:
    linked = [target for target in found if not target.copies]
    pictures = [target for target in found if target.copies]
    return Reading(title, pictures, [LinkList(linked, reason)] if linked else [])


def _of_main_list(page: Page, ranking: Ranking) -> Reading:
    reading = Reading(next_page=find_next(page, ranking.targets))
    if not (winner := ranking.winner):
        reading.obstacle = obstacles.obstacle_on(page, has_picture=False)
        return reading
    images = images_of(page, [])
    nodes = {anchor.url: anchor.node for anchor in reversed(page.anchors)}
    if winner.nodes:
        block = main_block(page, winner, images)
    else:
        block = Block([Tile(nodes[u], nodes[u], u, None) for u in winner.urls], is_main=True)
    targets.add_blocks(
        reading,
        page,
        CopyFinder(page, {i.node: i.shown for i in images if not i.is_furniture}, []),
        Contents([block]),
    )
    reading.signature = winner.signature
    return reading


def _of_everything(page: Page, arrival: Arrival, ranking: Ranking, threshold: float) -> Reading:
    around = Surroundings(page, arrival, find_next(page, ranking.targets))
    declared = declared_by(page)
    images = without_frame(page, images_of(page, declared), arrival.frame)
    finder = CopyFinder(page, {i.node: i.shown for i in images if not i.is_furniture}, declared)
    contents = contents_of(around, candidates(around, ranking, images, threshold))

    main = targets.main_target(page, finder, contents.main)
    reading = Reading(leftovers=around.leftovers, main=main, trail=around.trail)
    reading.signature = ranking.winner.signature if ranking.winner else ()
    targets.add_blocks(reading, page, finder, contents)
    add_slides(reading, around, contents)
    if page.document.loaded:
        add_loaded(reading, around, contents)
    elif any(picture.copies[0].expected < LINKED for picture in reading.pictures):
        reading.preloads = data_files.preloaded(page)
    barred = [i.action for b in contents.blocks for i in b.images if i.action and i.is_small]
    if barred:
        reading.leftovers.append(Leftover("a thumbnail's link", ACTS, barred, is_gap=True))
    if main and _has_page_to_itself(around, reading, contents):
        targets.add_copies(main, (copy for picture in reading.pictures for copy in picture.copies))
        reading.pictures = [main]
    _find_the_way_on(reading, around, contents)
    is_promised = arrival.expects_pictures or links.names_item(page.url)
    reading.is_item = reading.targets == [main] and (is_promised or not reading.frames)
    _find_obstacles(reading, around, contents)
    reading.doubts = None if page.document.data else Doubts(page, reading, images)
    return reading


def _has_page_to_itself(around: Surroundings, reading: Reading, contents: Contents) -> bool:
    """An album of one shows a thumbnail; a page that shows nothing may declare its picture."""
    image, own = contents.main, around.page.url
    if reading.lists or len(reading.pictures) > 1:
        return False
    copies = {copy.url for copy in reading.main.copies} if reading.main else set()
    if any(copies.isdisjoint(copy.url for copy in picture.copies) for picture in reading.pictures):
        return False
    if image is None:
        is_poster = obstacles.has_player(around.page) and not any(map(names_film, copies))
        return around.arrival.expects_pictures and not is_poster
    if not reading.pictures:
        return False
    is_cover = image.shown == around.arrival.thumbnail or is_thumbnail(image.shown)
    is_tile = image.is_small and names_media(image.link) and (is_cover or links.names_album(own))
    return not is_tile or links.names_item(own)


def _data_sources(page: Page, guess: bool) -> list[str]:
    guesses = data_files.own_scripts(page) + data_files.usual_for(page) if guess else []
    return list(dict.fromkeys(data_files.named_by(page) + guesses))


def _find_the_way_on(reading: Reading, around: Surroundings, contents: Contents) -> None:
    page, arrival = around.page, around.arrival
    sure = [target for target in reading.targets if not target.is_doubtful]
    linked = [target for target in sure if target.is_link]
    reading.frames = [u for u in obstacles.frames_of(page).values() if not links.is_utility(u)]
    if not sure or (page.document.data and not page.document.is_json):
        reading.forward = page.document.refresh if page.document.refresh != page.url else None
        may_guess = (arrival.is_start or arrival.expects_pictures) and obstacles.is_shell(page)
        reading.data_sources = _data_sources(page, may_guess)
    elif len(sure) == 1:
        reading.data_sources = [u for u in data_files.named_by(page) if "manifest" in u.lower()]
    elif sum(bool(target.copies) for target in linked) > 1:
        reading.forward = larger_page(page)
    is_gallery = arrival.is_start or links.names_album(page.url)
    goes_on = len(sure) > 2 and is_gallery and not (links.names_item(page.url) or around.is_post)
    # After a page with one link, "next" is its neighbour, unless the URL counts pages.
    is_list = bool(linked) and len(reading.targets) > 1
    if reading.targets and (is_list or goes_on or (around.is_paged and not contents.is_alone)):
        reading.next_page = around.next_page
    if not reading.targets and around.is_paged:
        reading.next_page = around.next_page
    if not linked:
        reading.next_item, reading.previous_item = around.next_item, around.previous_item
    if sure and not linked and (around.next_item or around.previous_item):
        names = page.names_around(contents.main.node, 4) if contents.main else ""
        is_strip = len(sure) <= (
            _MOST_PANELS if words.has(words.COMIC, f"{names} {sure[0].url}") else 2
        )
        reading.is_sequence = is_strip and _is_sequence(around, contents)
        if not reading.is_sequence and (around.is_post or links.names_item(page.url)):
            neighbours = [*filter(None, (around.next_item, around.previous_item, *around.ways_up))]
            why = "the neighbours and the album of a post or an item"
            reading.leftovers.append(Leftover("links", why, neighbours, is_certain=True))


def _is_sequence(around: Surroundings, contents: Contents) -> bool:
    """A comic's or a slide show's pages are all that there is; an item has its album above it."""
    page, image = around.page, contents.main
    names = page.url.split("/", 3)[-1] + (f" {page.names_around(image.node, 4)}" if image else "")
    has_album = not all(map(links.is_home, (*around.trail, *around.ways_up)))
    has_filmstrip = any(
        len(left.urls) > 2 and left.what == "links" and links.is_peer(left.urls[0], page.url)
        for left in around.leftovers
    )
    return has_album + has_filmstrip + around.is_post <= words.has(words.SEQUENCE, names)


def _find_obstacles(reading: Reading, around: Surroundings, contents: Contents) -> None:
    page, sure = around.page, sum(not target.is_doubtful for target in reading.targets)
    if sure > 1:
        records = {tile.record or tile.node for block in contents.blocks for tile in block.tiles}
        reading.stated_count = around.stated_count(records)
        is_post = not around.arrival.is_start and not any(t.is_link for t in reading.targets)
        if not (reading.next_page or is_post) and (pager := obstacles.unworked_pager(page)):
            reading.leftovers.append(Leftover(*pager.partition(" was left: ")[::2], [], True))
    elif not (contents.main and around.was_clicked(contents.main)):
        reading.obstacle = obstacles.obstacle_on(page, has_picture=bool(sure))
    reading.needs_scripts = not sure and obstacles.is_shell(page)
    is_gallery = around.arrival.is_start or links.names_album(page.url)
    is_bare = sure <= _BANNERS and not (reading.is_sequence or reading.lists or reading.frames)
    if is_bare and (is_gallery or not sure) and obstacles.has_empty_gallery(page):
        reading.needs_scripts, reading.is_item = True, False
        reading.leftovers.append(Leftover("an empty gallery", "only a script fills it", [], True))
        may_guess = is_gallery or around.arrival.expects_pictures
        reading.data_sources = _data_sources(page, may_guess)
    reading.has_player = not sure and obstacles.has_player(page)
