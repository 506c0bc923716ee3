"""One piece of a crawl's work, as the ledger keeps it and the feed reports it."""

import json
from dataclasses import dataclass
from typing import Any

FORMAT_VERSION = 1

PENDING, STORED, FAILED, SKIPPED, LISTED, READ = (
    "pending", "stored", "failed", "skipped", "listed", "read"
)  # fmt: skip


class StoreError(Exception):
    """The store or its ledger cannot be used, so the crawl cannot go on."""


@dataclass
class Entry:
    root: str  # the start URL that it was found under
    url: str
    is_index: bool = False  # a start page or a next page, as opposed to a target
    gallery: str = ""  # the first page of its album
    folder: str = ""
    position: int = 0
    title: str = ""

    # What is needed to request and to read it, on any worker.
    page: str = ""  # where the link stood
    site: str = ""
    album_depth: int = 0
    depth: int = 0  # as DEPTH_LIMIT counts
    guide: tuple[str, ...] = ()
    thumbnail: str = ""

    # How it ended. An index page or an album ends as READ.
    status: str = PENDING
    reason: str = ""
    picture_url: str = ""
    path: str = ""
    size: int = 0
    checksum: str = ""

    @property
    def key(self) -> str:
        return f"{self.root} {self.url}"

    def to_json(self) -> str:
        return json.dumps(vars(self))

    @classmethod
    def from_json(cls, text: str | bytes) -> "Entry":
        fields = json.loads(text)
        return cls(**{**fields, "guide": tuple(fields["guide"])})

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
        }


def check_version(found: int, where: str) -> None:
    if found > FORMAT_VERSION:
        raise StoreError(
            f"the ledger in {where} has format version {found}, newer than the version "
            f"{FORMAT_VERSION} that this release reads; upgrade scrapy-gallery"
        )
