"""One piece of a crawl's work, as the ledger keeps it and the feed reports it."""

import json
from dataclasses import dataclass
from typing import Any

from .._page.mentions import Copy

FORMAT_VERSION = 2

PENDING, STORED, FAILED, SKIPPED, LISTED, READ = (
    "pending", "stored", "failed", "skipped", "listed", "read"
)  # fmt: skip


class StoreError(Exception):
    """The store or its ledger cannot be used, so the crawl cannot go on."""


@dataclass
class Entry:
    """Format 1 lacks the later fields of each group; their defaults are what it meant."""

    root: str  # the start URL that it was found under
    url: str
    is_index: bool = False  # a start page or a next page, as opposed to a target
    gallery: str = ""  # the first page of its album
    folder: str = ""
    position: int = 0
    title: str = ""
    description: str = ""
    first_url: str = ""  # what it is filed under, where its link changes from visit to visit

    # What is needed to request and to read it, on any worker.
    page: str = ""  # where the link stood
    site: str = ""
    album_depth: int = 0
    depth: int = 0  # as DEPTH_LIMIT counts
    guide: tuple[str, ...] = ()
    thumbnail: str = ""
    referrer_policy: str = ""  # that page's
    shown_size: tuple[int, ...] = (0, 0)
    copies: tuple[Copy, ...] = ()
    template: str = ""
    is_link: bool = True
    is_doubtful: bool = False
    may_lead_out: bool = False

    # What a next page has to know of those before it.
    is_sequence: bool = False
    listed: int = 0  # below 0, how many pages it lies before the start
    stated_count: int = 0
    stale_pages: int = 0

    # How it ended. An index page or an album ends as READ. With READ or STORED, a reason says
    # what is still missing.
    status: str = PENDING
    reason: str = ""
    picture_url: str = ""
    path: str = ""
    size: int = 0
    checksum: str = ""
    width: int = 0
    height: int = 0

    @property
    def key(self) -> str:
        return f"{self.root} {self.first_url or self.url}"

    @property
    def is_start(self) -> bool:
        return self.url == self.root

    @property
    def urls(self) -> list[str]:
        return [self.url, self.thumbnail, *(copy.url for copy in self.copies)]

    def to_json(self) -> str:
        usual = vars(_BLANK)
        return json.dumps(
            {name: value for name, value in vars(self).items() if value != usual[name]}
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> "Entry":
        fields: dict[str, Any] = {"root": "", "url": "", **json.loads(text)}
        fields["copies"] = [Copy(*copy) for copy in fields.get("copies", ())]
        fields |= {name: tuple(v) for name, v in fields.items() if isinstance(v, list)}
        return cls(**fields)

    def record(self) -> dict[str, Any]:
        """The flat item for the feed."""
        stored = self.status == STORED
        return {
            "gallery": self.gallery,
            "position": self.position,
            "title": self.title,
            "target_url": self.url,
            "picture_url": self.picture_url or None,
            "path": self.path if stored else None,
            "size": self.size if stored else None,
            "checksum": self.checksum if stored else None,
            "status": self.status,
            "reason": self.reason or None,
            "width": self.width or None,
            "height": self.height or None,
            "description": self.description or None,
        }


_BLANK = Entry("", "")


@dataclass
class Fetch:
    """A request on an entry's behalf: for its own URL, or for what its page led to."""

    entry: Entry
    attempt: int = 0
    url: str = ""  # none yet, while the entry's copies await a choice
    page: str = ""  # the Referer
    is_copy: bool = False
    is_data: bool = False
    forwards: int = 0  # how many pages have sent it on


def check_version(found: int, where: str) -> None:
    if found > FORMAT_VERSION:
        raise StoreError(
            f"the ledger in {where} has format version {found}, newer than the version "
            f"{FORMAT_VERSION} that this release reads; upgrade scrapy-gallery"
        )
