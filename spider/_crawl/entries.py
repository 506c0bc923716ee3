"""The ledger's entries for a page's links and pictures."""

from dataclasses import replace

from .._decide.site import url_of
from .._extract.summary import Link, PageSummary, Picture
from .._network.referer import policy_for
from .._page.urls import site_of
from .._storage.entry import Entry
from .._storage.names import place_of, printable

ALONE = "alone "  # begins the template of a picture that has its page to itself


def members_of(entry: Entry, page_url: str) -> Entry:
    """Return what the members of an entry's album have in common."""
    is_top = entry.is_index or entry.is_start
    return Entry(
        entry.root,
        page_url,
        gallery=entry.gallery if is_top else entry.url,
        folder=entry.folder if is_top else place_of(entry),
        site=entry.site or site_of(page_url),
        album_date="" if is_top else entry.date,
        album_depth=entry.album_depth + (not is_top),
        depth=entry.depth,
    )


def entry_for(member: Link | Picture, page: PageSummary, album: Entry) -> Entry:
    """Return the entry for a link or a picture on a page. `album` is from `members_of`."""
    entry = replace(
        album,
        page=page.url,
        title=printable(member.title),
        description=printable(member.description),
    )
    if isinstance(member, Link):
        entry.url, entry.thumbnail, entry.date = member.url, member.thumbnail, member.date
    else:
        entry.date = member.date or album.album_date
        entry.is_link = any(variant.url == member.link for variant in member.variants)
        entry.is_link &= "links_to_page" not in member.features
        entry.url = member.link if entry.is_link else url_of(member)
        entry.thumbnail = member.shown if member.shown != entry.url else ""
        entry.variants, entry.shown_size = tuple(member.variants), member.shown_size
        entry.template = member.group
    entry.depth += entry.is_link  # a picture on the page is no further step
    entry.referrer_policy = policy_for(page, entry.urls)
    return entry


def link_to(item: Entry) -> Link:
    """Return the link that led to an item's page, as far as its entry remembers it."""
    return Link(item.url, "", 0, {}, item.title, thumbnail=item.thumbnail)


def with_picture(item: Entry, picture: Picture, page: PageSummary) -> Entry:
    """Return an item's entry with the one picture that its page, or its link itself, gives."""
    entry = replace(
        item,
        description=printable(picture.description) or item.description,
        date=picture.date or item.date or item.album_date,
        shown_size=picture.shown_size,
        variants=tuple(picture.variants),
        template=template_of_item(picture.group),
        is_link=page.is_file,
    )
    if not page.is_file:
        entry.referrer_policy = policy_for(page, entry.urls)
    return entry


def template_of_item(picture_group: str) -> str:
    return ALONE + picture_group
