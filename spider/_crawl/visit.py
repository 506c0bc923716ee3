"""What a fetched page is to the crawl: an album to enter, or the page of one picture."""

import re
from dataclasses import dataclass, replace

from .._page import regions
from .._page.declared import scripted_pictures
from .._page.page import Page
from .._page.pagination import find_next
from .._page.picture import Picture, pictures_of
from .._page.series import counter
from .._page.sizes import is_variant, larger_page, original_of
from .._page.urls import is_picture, on_site, site_of, split, stem_of
from .._ranking.by_markup import in_records, joined, without_intruders
from .._ranking.choose import BY_EXAMPLE, rank_page
from .._ranking.ranking import Group, Options, Ranking
from .._ranking.shapes import Shape
from .._storage.entry import Entry
from .._storage.names import printable

_NOT_THE_ALBUM = regions.CHROME | regions.SLIDER | regions.PAGER | regions.COMMENT
_PLAUSIBLE = -4.0  # a score at which thumbnails are still taken, for want of anything else
_SHOWN, _PROMINENT, _UNMISTAKABLE = 0.95, 3.0, 5.0  # a picture's points
_MOST_RELATED = 12
_ALBUM_WORD = re.compile(r"album|folder|subgal|galleries")


@dataclass
class Target:
    url: str
    title: str
    thumbnail: str = ""


@dataclass
class Album:
    ranking: Ranking
    targets: list[Target]  # empty only when next_url is the same list at a larger size
    next_url: str | None
    title: str


@dataclass
class Item:
    picture: Picture
    larger_page: str | None
    title: str


def visit(page: Page, entry: Entry, options: Options) -> Album | Item | None:
    ranking = rank_page(page, options)
    # Only markup can tell an album from an item's page, whichever strategy picks the targets.
    by_markup = ranking if options.strategy == "auto" else rank_page(page, Options())
    links = _album_links(page, by_markup)
    scripted = scripted_pictures(page) if not (links and _shows_files(links)) else {}
    title = printable(page.title)

    told = entry.is_index and (ranking.decided_by or options.strategy != "auto" or entry.guide)
    picture = None if told else _own_picture(page, entry, links)
    if picture and (not scripted or _outshines(picture, scripted, entry)):
        return Item(picture, larger_page(page), title)
    if links and not entry.is_index and not _may_be_album(page, links):
        links = None

    if links and _shows_files(links) and (larger := larger_page(page)):
        return Album(replace(ranking, winner=None), [], larger, title)
    if options.strategy == "auto":
        targets = _targets(page, links) if links else []
    else:
        targets = _plain_targets(page, ranking) if links or entry.is_index else []
    if not links or _lie_below(page, links):
        targets += [Target(url, printable(name) or stem_of(url)) for url, name in scripted.items()]
    if not targets:
        return None
    return Album(ranking, targets, find_next(page, [target.url for target in targets]), title)


def _outshines(picture: Picture, slides: dict[str, str], entry: Entry) -> bool:
    """Whether the slides in a script are only a filmstrip beside the page's own picture."""
    if picture.points >= _UNMISTAKABLE or (
        picture.points >= _PROMINENT and _was_clicked(picture, entry)
    ):
        return True
    return bool(picture.node and not entry.is_index) and any(
        is_variant(picture.url, url) for url in slides
    )


def _album_links(page: Page, ranking: Ranking) -> Group | None:
    """The main list and, as albums often hold both, its sub-albums or its loose pictures."""
    companions = [group for group in ranking.groups if _could_be_contents(page, group)]
    main = ranking.winner or (companions[0] if companions else None)
    if main is None:
        return None
    if not ranking.winner:
        main = without_intruders(page, main)
    if ranking.decided_by == BY_EXAMPLE or not _is_pictorial(main):
        return main
    place = page.locate(main.nodes[0])[0]
    companions += [
        group
        for group in ranking.groups
        if page.locate(group.nodes[0])[0] == place and all(url.endswith("/") for url in group.urls)
    ]
    others = [
        without_intruders(page, group)
        for group in companions
        if group is not main
        and not any(in_records(page, main, node) for node in group.nodes)
        and not any(in_records(page, group, node) for node in main.nodes)
        and _complements(page, main, group)
    ]
    return joined(page, main, others)


def _could_be_contents(page: Page, group: Group) -> bool:
    setting = page.locate(group.records[0])[1]
    off_topic = group.evidence["offsite"] + group.evidence["utility"] + group.evidence["home"] > 0.5
    return (
        group.score > _PLAUSIBLE
        and group.evidence["thumbnail"] > 0.5
        and not (setting & _NOT_THE_ALBUM or off_topic)
    )


def _complements(page: Page, main: Group, other: Group) -> bool:
    """Pictures beside albums, or albums beside pictures; not just any second grid."""
    if _shows_files(other):
        return not _shows_files(main) or other.shapes[0].kind == main.shapes[0].kind
    if not _lie_below(page, other):
        return False
    marked = any(_ALBUM_WORD.search(" ".join(group.signature)) for group in (main, other))
    return marked or _is_folder(main.urls[0]) != _is_folder(other.urls[0]) or _stem(page) != ""


def _stem(page: Page) -> str:
    """The start that the paths of an album's own contents share."""
    _, slash, path = counter(page.url)[0].partition("?")[0].partition("/")
    return re.sub(r"/index[^/]*$", "", slash + path)


def _lie_below(page: Page, group: Group) -> bool:
    if split(page.url)[2] and not counter(page.url)[0].endswith("?"):
        return False  # the query names the page, so paths say nothing
    stem, site = _stem(page), site_of(page.url)
    below = sum(
        on_site(url, site)
        and (path := split(url)[1]).startswith(stem)
        and path[len(stem) : len(stem) + 1] in ("/", "-", "_")
        for url in group.urls
    )
    return below > len(group.urls) / 2


def _is_folder(url: str) -> bool:
    return url.endswith(("/", "/index.html"))


def _shows_files(group: Group) -> bool:
    return group.evidence["picture"] > 0.5


def _is_pictorial(group: Group) -> bool:
    return _shows_files(group) or group.evidence["beside"] > 0.5


def _may_be_album(page: Page, links: Group) -> bool:
    """A list on a target's page is entered only if it looks like that page's own contents."""
    if _lie_below(page, links):
        return True
    return _is_pictorial(links) and not page.locate(links.records[0])[1] & _NOT_THE_ALBUM


def _own_picture(page: Page, entry: Entry, links: Group | None) -> Picture | None:
    """The picture that the page is about, if any list on it is only a filmstrip or the like."""
    pictures = sorted(pictures_of(page), key=lambda picture: -picture.points)
    least = _SHOWN if entry.is_index else 0
    if not pictures or pictures[0].points <= least:
        return None
    best = pictures[0]
    if links is None:
        return best if not entry.is_index or best.points >= 2 else None
    peers = _are_peers(page, links)
    clicked = _was_clicked(best, entry)

    if best.node and in_records(page, links, best.node):
        # An item's picture often links to its original or to the next item: a list of one.
        is_album = _lie_below(page, links) and best.points <= _PROMINENT and _is_folder(page.url)
        if len(links.urls) > 1 or entry.is_index or is_album:
            return None
        return best if _shows_files(links) or peers or best.points >= _PROMINENT else None
    if not _may_be_album(page, links):
        return None if entry.is_index and best.points < _UNMISTAKABLE else best
    if entry.is_index:
        return best if peers and best.points >= _UNMISTAKABLE else None
    if peers:
        return best if best.node and (best.points >= _SHOWN or clicked) else None
    is_cover = _lie_below(page, links) or len(links.urls) > _MOST_RELATED
    is_cover = is_cover or any(is_variant(url, best.url) for url in links.urls)
    return best if clicked and best.points >= _PROMINENT and not is_cover else None


def _was_clicked(picture: Picture, entry: Entry) -> bool:
    return bool(entry.thumbnail) and is_variant(entry.thumbnail, picture.shown or picture.url)


def _are_peers(page: Page, links: Group) -> bool:
    """Whether the links look like the page's own URL, as its neighbours' do."""
    if _lie_below(page, links):
        return False
    own = Shape(page.url)
    alike = sum(
        (shape := Shape(url)).outline == own.outline and shape.folders[:1] == own.folders[:1]
        for url in links.urls
    )
    return alike >= len(links.urls) / 2


def _targets(page: Page, links: Group) -> list[Target]:
    targets = {}
    for url, node, record in zip(links.urls, links.nodes, links.records, strict=True):
        # A lone link's record has no neighbour to end it, and may take in the page's heading.
        title = _title(page, node, record if len(links.urls) > 1 else node) or stem_of(url)
        thumbnail = page.resolve(page.first_picture(record)) if page.first_picture(record) else ""
        url = original_of(page, url, node, record) if is_picture(url) else url
        targets[url] = Target(url, printable(title), thumbnail or "")
    return list(targets.values())


def _plain_targets(page: Page, ranking: Ranking) -> list[Target]:
    nodes = {anchor.url: anchor.node for anchor in reversed(page.anchors)}
    return [
        Target(url, printable(_title(page, nodes[url], nodes[url]) or stem_of(url)))
        for url in ranking.targets
    ]


def _title(page: Page, node: int, record: int) -> str:
    outline = page.outline
    for heading in page.within(outline.headings, record)[:1]:
        if text := outline.text(heading):
            return text
    caption = outline.text(record) if outline.text_amount[record] < 100 else ""
    return next(iter(page.labels(node)), caption)


def needs_scripts(page: Page) -> bool:
    """Whether a page without a list is an empty shell that its scripts would fill."""
    outline = page.outline
    scripts = [
        node
        for node in outline.named("script")
        if "json" not in outline.attributes(node).get("type", "")
    ]
    asks = any("javascript" in outline.text(node).lower() for node in outline.named("noscript"))
    return bool(scripts) and (asks or page.content[0] - page.chrome_content < 300)
