"""What a walk asks its driver for, and what it tells it."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from .._extract.summary import Link, PageSummary, Picture
from .._files.measured import Measured
from .candidates import Candidate, Failed, LinkCandidate, PictureCandidate, Visit
from .settled import ItemPages


class Probe(NamedTuple):
    """A URL to fetch, with what the page that names it has said of it."""

    url: str
    page: PageSummary | None = None  # None for the start
    link: Link | None = None
    picture: Picture | None = None
    is_data: bool = False  # a script of `page` would load it
    is_sure: bool = False  # it is probably the gallery's, and so no mere guess
    candidate: LinkCandidate | None = None  # where the probe is for that link's page


Answer = PageSummary | Measured | Failed
Result = TypeVar("Result")
# A step of a walk yields probes that can be made side by side, and is sent their answers.
Probing = Generator[list[Probe], list[Answer], Result]
LONG_LIST = 1000  # members, after which a step lets its driver do other work


def pause_after(members: int) -> Probing[None]:
    """Ask for no probes, if a step has just gone through a long list."""
    if members >= LONG_LIST:
        yield []


def pause_now_and_then(done: int) -> Probing[None]:
    """Ask for no probes, each time that a loop has gone through so many members."""
    if done % LONG_LIST == 0:
        yield []


@dataclass
class TakePage:
    """The page belongs to the gallery."""

    visit: Visit
    page: PageSummary


@dataclass
class StorePicture:
    """The picture is one of the gallery's."""

    candidate: PictureCandidate
    is_last_resort: bool = False


@dataclass
class FollowItem:
    """The link leads to one picture's page, which any worker can read by `pages`."""

    candidate: LinkCandidate
    pages: ItemPages | None  # None for one that is stored


@dataclass
class ReportLoss:
    """The link belongs to the gallery, but its page could not be had or has no picture."""

    candidate: LinkCandidate
    answer: PageSummary | Failed  # a page here is an obstacle, or shows nothing


@dataclass
class LeaveInDoubt:
    """The link or the picture was rejected, but narrowly."""

    candidate: Candidate


@dataclass
class SkipDocument:
    """A page lists a file that is neither a picture nor a page."""

    visit: Visit
    link: Link


Decision = TakePage | StorePicture | FollowItem | ReportLoss | LeaveInDoubt | SkipDocument
