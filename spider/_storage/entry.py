"""One piece of a crawl's work, as the ledger keeps it and the feed reports it."""

import json
import sys
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from .._page.mentions import Variant

FORMAT_VERSION = 3

PENDING, STORED, FAILED, SKIPPED, LISTED, READ = (
    "pending", "stored", "failed", "skipped", "listed", "read"
)  # fmt: skip

# Many entries have the same values in these.
_SHARED = ("root", "gallery", "folder", "page", "site", "template", "status", "date", "album_date")
_STORED_VARIANTS = "copies"  # the name in the ledger
# Earlier releases wrote these too. They steered a run, and say nothing of what it stored.
_RETIRED = ("may_lead_out", "guide", "is_sequence", "listed", "stated_count", "stale_pages")


class StoreError(Exception):
    """The store or its ledger cannot be used, so the crawl cannot go on."""


@dataclass(frozen=True)
class Outcome:
    """An index page or an album ends as READ. With READ or STORED, a reason names a gap."""

    status: str = PENDING
    reason: str = ""
    picture_url: str = ""
    path: str = ""
    size: int = 0
    checksum: str = ""
    width: int = 0
    height: int = 0

    @property
    def area(self) -> int:
        return self.width * self.height


@dataclass(slots=True)
class Entry:
    """What to request, and all that any worker needs for it.

    The ledger keeps it flat, and without the fields that have their defaults.
    """

    root: str  # the start URL that it was found under
    url: str
    is_index: bool = False  # a start page or a next page, as opposed to a target
    gallery: str = ""  # the first page of its album
    folder: str = ""
    position: int = 0
    title: str = ""
    description: str = ""
    date: str = ""  # as 2024-05-31, where a page gives one
    first_url: str = ""  # what it is filed under, where its link changes from visit to visit

    page: str = ""  # where the link stood
    site: str = ""
    album_date: str = ""  # which it gets if its own page has none
    album_depth: int = 0
    depth: int = 0  # as DEPTH_LIMIT counts
    thumbnail: str = ""
    referrer_policy: str = ""  # that page's
    shown_size: tuple[int, ...] = (0, 0)
    variants: tuple[Variant, ...] = ()
    template: str = ""
    is_link: bool = True
    is_doubtful: bool = False  # it is requested as a guess

    outcome: Outcome = Outcome()

    @property
    def key(self) -> str:
        return f"{self.root} {self.first_url or self.url}"

    @property
    def is_start(self) -> bool:
        return self.url == self.root

    @property
    def is_superseded(self) -> bool:
        """Whether it only keeps the earlier file of a picture that its site has replaced."""
        return "#" in self.first_url

    @property
    def urls(self) -> list[str]:
        return [self.url, self.thumbnail, *(variant.url for variant in self.variants)]

    def ended(self, status: str, reason: str = "") -> "Entry":
        return self.with_outcome(status=status, reason=reason)

    def with_outcome(self, **changes: Any) -> "Entry":
        """Return the entry with a changed outcome.

        `replace` would be slow, as this is done several times for each picture.
        """
        entry, outcome = Entry(*_own_values(self)), Outcome.__new__(Outcome)
        vars(outcome).update(vars(self.outcome), **changes)
        entry.outcome = outcome
        return entry

    def _flat(self) -> dict[str, Any]:
        return dict(zip(_OWN_FIELDS, _own_values(self), strict=True)) | vars(self.outcome)

    def to_json(self) -> str:
        fields = {name: v for name, v in self._flat().items() if v != _DEFAULTS[name]}
        if self.variants:
            fields[_STORED_VARIANTS] = fields.pop("variants")
        return json.dumps(fields)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Entry":
        fields: dict[str, Any] = {"root": "", "url": "", **json.loads(text)}
        fields["variants"] = [Variant(*each) for each in fields.pop(_STORED_VARIANTS, ())]
        fields |= {name: tuple(v) for name, v in fields.items() if isinstance(v, list)}
        fields |= {name: sys.intern(fields[name]) for name in _SHARED if name in fields}
        outcome = {
            name: fields.pop(name) for name in Outcome.__dataclass_fields__ if name in fields
        }
        for name in _RETIRED:
            fields.pop(name, None)
        return cls(**fields, outcome=Outcome(**outcome))

    def record(self) -> dict[str, Any]:
        """Return the flat item for the feed."""
        outcome = self.outcome
        stored = outcome.status == STORED
        return {
            "gallery": self.gallery,
            "position": self.position,
            "title": self.title,
            "target_url": self.url,
            "picture_url": outcome.picture_url or None,
            "path": outcome.path if stored else None,
            "size": outcome.size if stored else None,
            "checksum": outcome.checksum if stored else None,
            "status": outcome.status,
            "reason": outcome.reason or None,
            "width": outcome.width or None,
            "height": outcome.height or None,
            "description": self.description or None,
            "date": self.date or None,
        }


_OWN_FIELDS = [name for name in Entry.__dataclass_fields__ if name != "outcome"]
_own_values = attrgetter(*_OWN_FIELDS)
_DEFAULTS = Entry("", "")._flat()


@dataclass
class Fetch:
    """A request on an entry's behalf: for its own URL, or for what its page led to."""

    entry: Entry
    attempt: int = 0
    url: str = ""  # none yet, while the entry's variants await a choice
    page: str = ""  # the Referer
    is_copy: bool = False
    is_data: bool = False


def check_version(found: int, where: str) -> None:
    if found > FORMAT_VERSION:
        raise StoreError(
            f"the ledger in {where} has format version {found}, newer than the version "
            f"{FORMAT_VERSION} that this release reads; upgrade scrapy-gallery"
        )
