"""What a fetched page is to the crawl: an album to enter, or the page of one picture."""

from dataclasses import dataclass, replace

from .._page.declared import scripted_pictures
from .._page.page import Page
from .._page.pagination import find_next
from .._page.picture import Picture
from .._page.sizes import larger_page, original_of
from .._page.urls import is_picture, stem_of
from .._ranking.choose import rank_page
from .._ranking.ranking import Group, Options, Ranking
from .._storage.entry import Entry
from .._storage.names import printable
from .contents import album_links, lie_below, may_be_album, shows_files
from .own_picture import outshines, own_picture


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
    links = album_links(page, by_markup)
    scripted = scripted_pictures(page) if not (links and shows_files(links)) else {}
    title = printable(page.title)

    told = entry.is_index and (ranking.decided_by or options.strategy != "auto" or entry.guide)
    picture = None if told else own_picture(page, entry, links)
    if picture and (not scripted or outshines(picture, scripted, entry)):
        return Item(picture, larger_page(page), title)
    if links and not entry.is_index and not may_be_album(page, links):
        links = None

    if links and shows_files(links) and (larger := larger_page(page)):
        return Album(replace(ranking, winner=None), [], larger, title)
    if options.strategy == "auto":
        targets = _targets(page, links) if links else []
    else:
        targets = _plain_targets(page, ranking) if links or entry.is_index else []
    if not links or lie_below(page, links):
        targets += [Target(url, printable(name) or stem_of(url)) for url, name in scripted.items()]
    if not targets:
        return None
    return Album(ranking, targets, find_next(page, [target.url for target in targets]), title)


def _targets(page: Page, links: Group) -> list[Target]:
    targets = {}
    for url, node, record in zip(links.urls, links.nodes, links.records, strict=True):
        # A lone link's record has no neighbour to end it, and may take in the page's heading.
        title = _title(page, node, record if len(links.urls) > 1 else node) or stem_of(url)
        source = page.first_picture(record)
        thumbnail = page.resolve(source) if source else ""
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
