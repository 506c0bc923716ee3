"""What follows from a page: a pure function of its reading and of how the crawl came to it."""

from dataclasses import dataclass, field, replace

from .._judgement.reading import Reading, Target
from .._originals.sizes import identity, same_name
from .._page import links
from .._page.urls import names_media, on_site, site_of
from .._storage.entry import FAILED, PENDING, READ, SKIPPED, Entry, Paging
from .._storage.names import place_of, printable
from . import reasons


@dataclass(frozen=True)
class Limits:
    album_depth: int
    stay_on_site: bool

    def reach(self, url: str, site: str) -> bool:
        return not self.stay_on_site or on_site(url, site)


@dataclass
class End:
    status: str
    reason: str = ""


@dataclass
class Forward:
    url: str


@dataclass
class Take:
    """The page is the entry's one picture."""

    picture: Target


@dataclass
class Enter:
    targets: list[Entry]
    deferred: list[Entry]  # until the albums beside them have had their pick
    frames: list[Entry] = field(default_factory=list)
    next_page: Entry | None = None
    gap: str = ""  # what the page has and the crawl cannot get
    is_album: bool = True  # as opposed to a post, whose pictures are on the page


def plan(entry: Entry, url: str, reading: Reading, limits: Limits) -> End | Forward | Take | Enter:
    is_frame = entry.is_index and entry.is_doubtful
    if reading.obstacle and not is_frame:
        return End(FAILED, reasons.in_the_way(reading.obstacle))
    if reading.forward and limits.reach(reading.forward, entry.site or site_of(url)):
        return Forward(reading.forward)
    if entry.copies and not _shows(reading, entry):
        return End(FAILED, f"{reasons.NOT_A_PICTURE}: the server sent a page")
    is_next_page = entry.is_index and not entry.is_start
    if reading.is_item and reading.main:
        if not (is_next_page or (entry.is_start and reading.is_sequence)):
            return End(READ) if entry.is_doubtful and not entry.thumbnail else Take(reading.main)
        if not (
            entry.paging.is_sequence or entry.is_start or is_frame or _is_like(reading.main, entry)
        ):
            return End(READ)
    goes_on = is_next_page and _following(entry, reading)
    if not (reading.targets or reading.frames or goes_on):
        return _without_content(entry, url, reading)
    entered = _enter(entry, url, reading, limits)
    if entered.is_album and not (entry.is_index or entry.is_start):
        if entry.may_lead_out and _lies_outside(entry, url, reading):
            return End(READ) if entry.is_doubtful else End(SKIPPED, reasons.OUTSIDE)
        if entry.album_depth >= limits.album_depth:
            return End(SKIPPED, reasons.TOO_DEEP)
        if not limits.reach(url, entry.site):
            return End(SKIPPED, reasons.OFF_SITE)
    return entered


def with_picture(entry: Entry, picture: Target) -> Entry:
    return replace(
        entry,
        description=printable(picture.description) or entry.description,
        shown_size=picture.shown_size,
        copies=tuple(picture.copies),
        template=picture.template,
        is_link=False,
    )


def _shows(reading: Reading, entry: Entry) -> bool:
    """A page in a file's place is an error page, unless it shows that very picture."""
    names = [url for url in (entry.url, entry.thumbnail) if url]
    copies = [copy.url for picture in reading.pictures[:1] for copy in picture.copies]
    return not names_media(entry.url) or any(same_name(a, b) for a in names for b in copies)


def _is_like(picture: Target, entry: Entry) -> bool:
    """A list's last page may have one picture, and an empty one some ornament."""
    return bool(entry.template) and picture.template.endswith(entry.template)


def _without_content(entry: Entry, url: str, reading: Reading) -> End:
    if entry.is_doubtful:
        return End(READ)
    if reading.has_player and not entry.is_index:
        return End(SKIPPED, reasons.PLAYER)
    if reading.needs_scripts and (entry.is_start or entry.thumbnail):
        return End(FAILED, reasons.NEEDS_SCRIPTS)
    if entry.is_start:
        return End(FAILED, reasons.NO_LIST)
    if entry.is_index:  # a list may end on an empty page, but not somewhere else
        if not links.same_list(url, entry.url):
            return End(FAILED, reasons.in_the_way("another page"))
        return End(READ, _shortfall(entry.paging.listed, entry.paging.stated_count))
    return End(FAILED if entry.thumbnail else SKIPPED, reasons.NO_PICTURE)


def _lies_outside(entry: Entry, url: str, reading: Reading) -> bool:
    """By its breadcrumbs, or because the album that links to it is one of its own."""
    parent = entry.page
    if links.is_home(parent) or links.lies_below(url, parent):
        return False
    if any(
        links.same_list(crumb, parent) or links.same_list(crumb, entry.gallery)
        for crumb in reading.trail
    ):
        return False
    if any(entry.is_doubtful or not links.is_home(crumb) for crumb in reading.trail):
        return True
    return entry.is_doubtful and any(
        links.same_list(link.url, parent) for link in reading.links if not link.is_doubtful
    )


def parent_of(entry: Entry, url: str, *, as_album: bool) -> Entry:
    """What the targets of an entry's page have in common."""
    is_same_album = entry.is_index or entry.is_start or not as_album
    return Entry(
        entry.root,
        url,
        gallery=entry.gallery if is_same_album else entry.url,
        folder=entry.folder if is_same_album else place_of(entry),
        page=url,
        site=entry.site or site_of(url),
        album_depth=entry.album_depth + (not is_same_album),
        depth=entry.depth + 1,
    )


def _enter(entry: Entry, url: str, reading: Reading, limits: Limits) -> Enter:
    parent = parent_of(entry, url, as_album=True)
    targets = reading.targets
    if entry.paging.is_sequence and reading.is_item and reading.main:
        targets = [replace(reading.main, is_doubtful=False)]
    is_backward = _reads_backward(entry, reading)
    parent.paging = Paging(listed=min(entry.paging.listed, 0))
    strangers = [t.url for t in targets if not t.copies and not on_site(t.url, parent.site)]
    if 2 * len(strangers) < len(targets):  # a sponsor's or a counter's, which may well be dead
        targets = [replace(t, is_doubtful=True) if t.url in strangers else t for t in targets]
    found = [(t.may_repeat or is_backward, entry_for(t, parent, entry)) for t in targets]
    entered = Enter(
        [child for waits, child in found if not waits],
        [child for waits, child in found if waits],
        [replace(parent, url=frame, is_index=True, is_doubtful=True) for frame in reading.frames],
        is_album=any(target.is_link for target in targets),
    )
    listed = entry.paging.listed + (-1 if is_backward else len(targets))
    stated = entry.paging.stated_count or reading.stated_count * _are_pictures(targets)
    # Only from the start are a picture's neighbours followed: elsewhere a list has them.
    is_sequence = entry.paging.is_sequence or (entry.is_start and reading.is_sequence)
    following = _following(entry, reading)
    if following and limits.reach(following, parent.site):
        entered.next_page = replace(
            parent,
            url=following,
            is_index=True,
            template=reading.pictures[0].template if reading.pictures else "",
            paging=Paging(reading.signature or entry.paging.guide, is_sequence, listed, stated),
        )
    else:
        gaps = [f"{left.what} was left: {left.why}" for left in reading.leftovers if left.is_gap]
        is_from_first_page = links.is_first_page(parent.gallery)
        entered.gap = gaps[0] if gaps else _shortfall(listed, stated * is_from_first_page)
    return entered


def _reads_backward(entry: Entry, reading: Reading) -> bool:
    """A comic's front page shows its newest strip. The pictures wait, to be numbered in order."""
    return entry.paging.listed < 0 or (
        entry.is_start and reading.is_sequence and not reading.next_item
    )


def _following(entry: Entry, reading: Reading) -> str | None:
    if _reads_backward(entry, reading):
        return reading.previous_item
    is_sequence = entry.paging.is_sequence or (entry.is_start and reading.is_sequence)
    return reading.next_item if is_sequence else reading.next_page


def entry_for(target: Target, parent: Entry, visited: Entry) -> Entry:
    child = replace(
        parent,
        url=target.url,
        title=printable(target.title),
        description=printable(target.description),
        depth=parent.depth - (not target.is_link),  # an item's picture is no further step
        thumbnail=target.thumbnail,
        shown_size=target.shown_size,
        copies=tuple(target.copies),
        template=target.template,
        is_link=target.is_link,
        is_doubtful=target.is_doubtful,
        may_lead_out=target.may_lead_out,
    )
    if target.is_other_file:
        return child.ended(SKIPPED, reasons.NOT_A_PICTURE)
    # The page is revisited, and one of its pictures is the file that it gave before.
    before = visited.outcome
    if before.path and any(identity(c.url) == identity(before.picture_url) for c in target.copies):
        child.outcome = replace(before, status=PENDING, reason="")
    return child


def _are_pictures(targets: list[Target]) -> bool:
    """A count is of pictures, so it says nothing of a list of albums."""
    return all(
        (target.copies or links.names_item(target.url)) and not target.may_repeat
        for target in targets
    )


def _shortfall(listed: int, stated: int) -> str:
    if not 0 <= listed < stated:
        return ""
    return f"{reasons.SHORT}: it counts {stated}, and {listed} were found"
