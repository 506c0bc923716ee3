"""The report in a store: what the crawls took, and what they left."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field

from .store import OWN_FOLDER, Store

REPORT = f"{OWN_FOLDER}/report.json"
_PUBLIC = ("id", "kind", "taken", "chance", "reasons", "start", "page", "title", "pictures")


@dataclass
class ReportEntry:
    """A group of pictures, a group of pages or one page. docs/correcting.md has the fields."""

    id: str
    kind: str
    taken: bool
    start: str
    page: str
    title: str
    chance: float
    reasons: list[str]
    pictures: list[str] = field(default_factory=list)

    # The rest is for the contact sheet and for corrections, and is not in the file.
    url: str = ""  # of the one page or picture that it is; "" for a group
    part_of: str = ""  # the id of the left entry that has all its pictures, and more
    is_loose: bool = False  # a correction names its pictures one by one
    is_dropped: bool = False
    is_main_list: bool = False  # of the start page
    is_beside_the_way: bool = False  # such as an inner page's side box
    unread: int = 0  # pages of its group that were left unread
    labels: list[str] = field(default_factory=list)  # of a few of its pages
    thumbnails: dict[str, str] = field(default_factory=dict)  # their paths, by the pictures' URLs
    scope: dict[str, list[str]] = field(default_factory=dict)  # of a correction that takes it


def write_report(store: Store, entries: Iterable[ReportEntry]) -> None:
    """Write the report, an entry to a line."""
    rows = (json.dumps({name: getattr(entry, name) for name in _PUBLIC}) for entry in entries)
    text = '{"entries": [\n' + ",\n".join(rows) + "\n]}\n"
    store.write(REPORT, text.encode(), "application/json")
