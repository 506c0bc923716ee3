"""Everything that a page holds, as one value."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._page.mentions import Copy

if TYPE_CHECKING:
    from .doubts import Doubts


@dataclass(frozen=True)
class Arrival:
    """How the reader came to the page."""

    is_start: bool = True
    thumbnail: str = ""  # of the link that led here
    expects_pictures: bool = False
    frame: frozenset[int] = frozenset()  # marks of what stood around the link's list
    only_main_list: bool = False  # the user has chosen it


@dataclass
class Target:
    """A picture or a link. A link that names a file is a picture, until its bytes say otherwise."""

    url: str
    node: int = 0  # for the page's order
    title: str = ""
    description: str = ""
    thumbnail: str = ""
    shown_size: tuple[int, int] = (0, 0)  # as the markup states it
    copies: list[Copy] = field(default_factory=list)
    template: str = ""  # shared by the pictures whose copies stand in the same slots
    is_link: bool = False
    is_doubtful: bool = False  # it may prove to be nothing, which is then no failure
    is_other_file: bool = False  # a folder's listing says that it is neither picture nor folder
    may_lead_out: bool = False  # an album that may lie beside this one, rather than in it
    may_repeat: bool = False  # it stands beside albums, one of which may hold it


@dataclass
class LinkList:
    targets: list[Target]
    reason: str


@dataclass
class Leftover:
    what: str
    why: str
    urls: list[str] = field(default_factory=list)
    is_gap: bool = False  # part of the gallery lies behind it
    is_certain: bool = False  # the page itself says what it is, so no look is needed


@dataclass
class Reading:
    title: str = ""
    pictures: list[Target] = field(default_factory=list)
    lists: list[LinkList] = field(default_factory=list)  # the dominant one first
    next_page: str | None = None
    leftovers: list[Leftover] = field(default_factory=list)

    main: Target | None = None  # the one picture that the page is most about, taken or not
    signature: tuple[str, ...] = ()  # of the main list, to guide the next page
    next_item: str | None = None  # the neighbour of a picture's page
    previous_item: str | None = None
    is_sequence: bool = False  # the neighbours are a comic's or a slide show's
    is_item: bool = False  # the page is that picture's own
    frames: list[str] = field(default_factory=list)
    forward: str | None = None  # the page to read in this one's place
    data_sources: list[str] = field(default_factory=list)  # files that may hold its list
    preloads: list[str] = field(default_factory=list)  # files that may name larger copies
    trail: list[str] = field(default_factory=list)  # the pages above, by the breadcrumbs
    stated_count: int = 0
    is_data: bool = False
    referrer_policy: str = ""
    link_policies: dict[str, str] = field(default_factory=dict)  # of single links, by URL
    doubts: "Doubts | None" = None  # a data file has none
    obstacle: str = ""
    has_player: bool = False  # for a film that it does not name
    needs_scripts: bool = False

    @property
    def links(self) -> list[Target]:
        return [target for found in self.lists for target in found.targets]

    @property
    def targets(self) -> list[Target]:
        return sorted(self.pictures + self.links, key=lambda target: target.node)
