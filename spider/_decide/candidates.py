"""The things that a walk decides about: links, the pages behind them, and pictures."""

from collections import deque
from dataclasses import dataclass, field
from enum import Enum, auto

from .._extract.summary import Features, Link, PageSummary, Picture
from .._files.measured import Measured


class State(Enum):
    OPEN = auto()
    TAKEN = auto()
    REJECTED = auto()


@dataclass
class Failed:
    """A request that gave neither a page nor a file."""

    reason: str


class Stored(Failed):
    """A link that was not read, as an earlier run has stored its picture."""


@dataclass(eq=False)
class Visit:
    """A page that was taken. It keeps what later decisions need, and not the whole summary."""

    page: PageSummary
    came_by: "LinkCandidate | None" = None  # None for the start
    level: int = 0  # the links between the start and it; a list's next page is no further
    depth: int = 0  # all the links between the start and it
    album_depth: int = 0  # those of them that do not just turn the page
    is_continuation: bool = False  # of the page before it
    is_below_a_take: bool = False  # a correction has taken it, or a page on the way to it
    chain: int = 0  # the links in a row, all of one group, that have led to it
    turns: int = 0  # from its album's first page; below 0 for earlier ones
    features: Features = field(default_factory=dict)  # that all its links share
    listed: list[Link | Picture] = field(default_factory=list)  # if it has a further page
    picture_groups: set[str] = field(default_factory=set)
    list_groups: set[str] = field(default_factory=set)  # of its dominant cluster
    sample_urls: list[str] = field(default_factory=list)  # of a few of its own pictures
    samples: dict[str, str] = field(default_factory=dict)  # the checksums that its probe has found
    tiles: set[str] = field(default_factory=set)  # the pages that its thumbnails lead to
    largest: int = 0  # the area of its largest measured picture
    best_yield: float = 0  # the most pictures that a group of its links promises
    content_yield: float = 0  # likewise, outside the boilerplate
    list_yield: float = 0  # likewise, of its dominant cluster
    taken_links: int = 0
    pages_without_news: int = 0  # in a row, along a list's next pages
    pages_without_pictures: int = 0  # likewise, with new links of which none was taken
    links: list["LinkCandidate"] = field(default_factory=list)
    pictures: list["PictureCandidate"] = field(default_factory=list)

    @property
    def parent(self) -> "Visit | None":
        return self.came_by.origin if self.came_by else None


@dataclass(eq=False)
class LinkGroup:
    """The links of one group on one page, with what their probes have shown."""

    features: Features = field(default_factory=dict)  # known before any probe
    waiting: deque["LinkCandidate"] = field(default_factory=deque)
    # For some of its pages, by key: how many of the group's own pages link there.
    mutual_links: dict[str, int] = field(default_factory=dict)
    size: int = 0
    probes: int = 0
    answers: int = 0
    answered: deque["LinkCandidate"] = field(default_factory=lambda: deque(maxlen=24))
    evidence: Features = field(default_factory=dict)  # summed up from those
    template: frozenset[int] = frozenset()  # of the first page that answered


@dataclass(eq=False, slots=True)
class LinkCandidate:
    """A link on a taken page."""

    origin: Visit
    link: Link
    group: LinkGroup
    state: State = State.OPEN
    is_queued: bool = False  # as opposed to waiting for another link to its page
    chance: float = 0  # 0 until it is scored
    prior: float = 0  # its chance before it was probed
    score: float = 0  # by itself, in log-odds
    thumbnail: Measured | None = None
    answer: PageSummary | Failed | None = None  # None until it is probed
    evidence: Features = field(default_factory=dict)  # what the probe has shown
    features: Features = field(default_factory=dict)  # all that it was last scored by
    rule: str = ""  # that has taken it, whatever its score
    visit: Visit | None = None  # of its page, once that is taken
    samples: dict[str, Measured | None] = field(default_factory=dict)  # of its page, by URL
    reasons: tuple[str, ...] = ()  # for its verdict, in plain words; not every member has them
    taken_by: str = ""  # the id of the user's correction that takes it


@dataclass(eq=False)
class PictureGroup:
    """The pictures of one group, on all the taken pages."""

    waiting: deque["PictureCandidate"] = field(default_factory=deque)
    size: int = 0
    pages: int = 0
    probes: int = 0
    pages_for_files: int = 0  # of the probed ones, those whose links led to pages
    sure: int = 0  # of the probed ones, those that were taken at once
    measured: deque["PictureCandidate"] = field(default_factory=lambda: deque(maxlen=60))
    working_sources: set[str] = field(default_factory=set)  # of variants that gave a file


@dataclass(eq=False, slots=True)
class PictureCandidate:
    """A picture on a taken page. Of several pages that name it, `visit` is the chief one."""

    visit: Visit
    picture: Picture
    group: PictureGroup
    url: str  # of the best variant that is known to be a file
    state: State = State.OPEN
    chance: float = 0  # 0 until it is scored
    prior: float = 0  # its chance before it was probed
    is_probed: bool = False
    is_page: bool = False  # its link only looked like a file's
    file: Measured | None = None
    evidence: Features = field(default_factory=dict)  # how it compares with the other files
    features: Features = field(default_factory=dict)  # all that it was last scored by
    reasons: tuple[str, ...] = ()  # for its verdict, in plain words; not every member has them
    taken_by: str = ""  # the id of the user's correction that takes it


Candidate = LinkCandidate | PictureCandidate
