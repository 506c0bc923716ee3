"""The report's entries as the contact sheet offers them for ticking."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from .._page.urls import file_name
from .._storage.names import printable
from .._storage.report import ReportEntry
from .._storage.store import Store
from .building import GalleryReport
from .closing import has_likely_loss, pictures_left
from .command import argument_for

_OPEN_AT_FIRST, _MOST_GROUPS = 12, 60  # entries
_MOST_NAMED, _OF_A_GROUP = 100, 6  # pictures of one entry


@dataclass
class _Picture:
    name: str
    url: str
    argument: str  # by which a command names it
    thumbnail: str
    parts: list[str]  # the ids of its entry's parts that have it


@dataclass
class _Card:
    entry: ReportEntry
    shown: list[_Picture]
    named: list[_Picture]  # those without thumbnails
    parts: list[tuple[ReportEntry, str]]  # each with its first picture's name


class SheetEntries:
    """What was left and dropped, and the groups that were taken, each with some of its pictures."""

    def __init__(
        self,
        store: Store,
        reports: Sequence[GalleryReport],
        made: Container[str],
        albums: Container[str],
    ) -> None:
        """`made` has the thumbnails that are there, and `albums` the URLs of the sheet's albums."""
        self._store, self._made = store, made
        self.pictures_left = pictures_left(reports)
        self.has_likely_loss = any(map(has_likely_loss, reports))
        left = [self._card(entry, report) for report in reports for entry in report.left]
        left.sort(key=lambda card: -card.entry.chance)
        self.likeliest, self.less_likely = left[:_OPEN_AT_FIRST], left[_OPEN_AT_FIRST:]
        self.dropped = [self._card(entry, report) for report in reports for entry in report.dropped]
        groups = [
            (entry, report)
            for report in reports
            for entry in _worth_offering(report)
            if entry.url not in albums
        ]
        groups.sort(key=lambda pair: pair[0].chance)
        self.taken = [self._card(entry, report) for entry, report in groups[:_MOST_GROUPS]]

    def _card(self, entry: ReportEntry, report: GalleryReport) -> _Card:
        own = (part for part in report.parts if part.part_of == entry.id)
        parts = {tuple(p.pictures): p for p in own if 1 < len(p.pictures) < len(entry.pictures)}
        card = _Card(entry, [], [], [(part, _name_of(urls[0])) for urls, part in parts.items()])
        for url in entry.pictures[: _OF_A_GROUP if entry.taken else None]:
            thumbnail = entry.thumbnails.get(url, "")
            is_there = thumbnail in self._made or (thumbnail and self._store.size_of(thumbnail))
            if is_there or len(card.named) < _MOST_NAMED:
                argument = argument_for(url, report.corrections)
                ids = [part.id for urls, part in parts.items() if is_there and url in urls]
                picture = _Picture(_name_of(url), url, argument, thumbnail, ids)
                (card.shown if is_there else card.named).append(picture)
        return card


def _name_of(url: str) -> str:
    return printable(unquote(file_name(url))) or url


def _worth_offering(report: GalleryReport) -> list[ReportEntry]:
    """Return the taken entries, less those that only repeat another or the whole gallery."""
    by_pictures: dict[int, ReportEntry] = {}
    for entry in report.taken:
        if 1 < len(entry.pictures) < report.stored:
            by_pictures.setdefault(hash(tuple(entry.pictures)), entry)
    return list(by_pictures.values())
