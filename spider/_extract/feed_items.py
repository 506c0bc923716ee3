"""From the files that a feed's entries name to its pictures, each once and with its sizes."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from .._originals.order import LINKED, ordered
from .._originals.sizes import stated_width
from .._page import words
from .._page.feeds import Entry, Feed, File
from .._page.mentions import Variant
from .._page.urls import names_film
from .twins import picture_identity

_OF_ALL_ENTRIES = 3  # from which a file is the author's or the site's
_SAME_SHAPE = 0.03
_MOST_COMPARED = 12  # pictures of one entry


class Item(NamedTuple):
    """A picture, or else a link to its page."""

    title: str
    variants: list[Variant]
    thumbnail: str = ""
    link: str = ""
    date: str = ""
    doubtful_of: int = 0  # shared by pictures of which only the pixels can tell if they are one


def items_of(feed: Feed) -> Iterator[Item]:
    """Yield the pictures of each entry, or else its link."""
    uses = Counter(
        url
        for entry in feed.entries
        for url in {file.url for group in entry.groups for file in group}
    )
    for number, entry in enumerate(feed.entries, 1):
        pictures = _joined(_own_groups(entry, uses))
        doubtful_of = number * _may_be_sizes(pictures)
        thumbnail = entry.thumbnail if len(pictures) <= 1 else ""
        for files in pictures:
            title = files[0].title or entry.title
            yield Item(title, _variants(files), thumbnail, "", entry.date, doubtful_of)
        if entry.link and not pictures:
            yield Item(entry.title, [], thumbnail, entry.link, entry.date)


def _own_groups(entry: Entry, uses: Counter[str]) -> list[list[File]]:
    """Return an entry's groups less the author's avatar, unless nothing can take its place."""

    def is_avatar(file: File) -> bool:
        is_named_so = words.has(words.AVATARS, file.url.partition("?")[0].rpartition("/")[0])
        is_on_all = uses[file.url] >= _OF_ALL_ENTRIES and file.kind != "loc"
        return file.is_of_author or is_named_so or is_on_all

    own = [files for group in entry.groups if (files := [f for f in group if not is_avatar(f)])]
    return own if own or entry.link else entry.groups


def _joined(groups: list[list[File]]) -> list[list[File]]:
    """Join the groups whose URLs differ in a size alone, and a film with its poster."""
    kinds = sorted(files[0].kind for files in groups)
    if kinds == ["content", "enclosure"] and any(names_film(files[0].url) for files in groups):
        return [groups[0] + groups[1]]
    found: list[list[File]] = []
    by_name: dict[str, list[File]] = {}
    for files in groups:
        names = [picture_identity(file.url) for file in files]
        if (picture := next(filter(None, map(by_name.get, names)), None)) is None:
            found.append(picture := [])
        picture += files
        by_name |= dict.fromkeys(names, picture)
    return found


def _may_be_sizes(pictures: list[list[File]]) -> bool:
    """Return True if some of an entry's pictures may be one: by their widths, or as enclosures."""
    if not 1 < len(pictures) <= _MOST_COMPARED:
        return False
    files = [picture[0] for picture in pictures]
    return len({file.kind for file in files}) > 1 or any(
        one.width < other.width and _may_have_one_shape(one, other)
        for one in files
        for other in files
    )


def _may_have_one_shape(one: File, other: File) -> bool:
    if not (one.width and one.height and other.height):
        return True
    return abs(one.width * other.height / (one.height * other.width) - 1) < _SAME_SHAPE


def _variants(files: list[File]) -> list[Variant]:
    """Return a picture's variants. A file of no stated width counts as wide as a linked one."""
    return ordered(
        Variant("text", file.url, trust="shown")
        if file.kind == "text"
        else Variant(f"{file.kind} {at}", file.url, file.width or stated_width(file.url) or LINKED)
        for at, file in enumerate(files)
    )
