"""What a walk has rejected, as the groups and the pages that a person could still take."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean

from .._extract.summary import BOILERPLATE, PageSummary
from . import roles
from .candidates import Candidate, Failed, LinkCandidate, PictureCandidate
from .corrections import PAGES, PICTURES, Corrections, Scope
from .left_pictures import LeftPicture, LeftPictures
from .link_probes import is_readable
from .rules import LIKE_THE_OTHERS
from .scoring import Scorer
from .site import Site, page_key

MOST_LEFT = 500  # members of one group, and pictures of one entry
_MOST_ITEMS = 12  # pages of one picture each, that a group also offers one by one
_FAR_LESS = 0.25  # times a chance


@dataclass(eq=False)
class Leftover:
    """A group of pictures, a group of pages or one page that was rejected."""

    id: str
    kind: str
    members: Sequence[Candidate]
    pictures: list[LeftPicture]
    pages: list[LinkCandidate] = field(default_factory=list)  # the links to those that were read
    unread: int = 0  # further pages, of which not even a thumbnail was seen
    apart: list[str] = field(default_factory=list)  # the URLs of its group that it does not offer
    url: str = ""  # of one page
    title: str = ""
    is_loose: bool = False  # no walk meets its pictures, so they are taken by their URLs

    @cached_property
    def best(self) -> Candidate:
        return max(self.members, key=lambda each: each.chance)

    @cached_property
    def chance(self) -> float:
        if self.pages:  # so that a group comes before its own pages
            return max(each.chance for each in self.pages)
        return fmean(each.chance for each in self.members)

    @property
    def reasons(self) -> tuple[str, ...]:
        explained = (each for each in (self.best, *self.members) if each.reasons)
        return next((each.reasons for each in explained), (LIKE_THE_OTHERS,))

    def scope(self, corrections: Corrections) -> Scope:
        """Return what taking it takes."""
        urls = [link.link.url for link in self.pages]
        urls += [picture.link or picture.url for picture in self.pictures]
        ways = dict.fromkeys(link for picture in self.pictures for link in picture.way)
        urls += [link.url for link in ways]
        # A few of an index's thumbnails were followed, and they stand for the rest.
        listed = {corrections.id_of_group(PAGES, k.group, False) for k in ways if k.thumbnail}
        rows = {each.picture.group for each in self.pictures if self.pages and not each.link}
        leading = filter(None, (roles.page_of(each).came_by for each in self.members))
        return Scope(
            members=[*map(corrections.id_of, urls), *sorted(listed)],
            apart=list(map(corrections.id_of, self.apart)),
            rows=sorted(corrections.id_of_group(PICTURES, name, False) for name in rows),
            behind=sorted({roles.group_id(corrections, link) for link in leading}),
            # The page that lists them may have been a close call, which the take itself can tip.
            loose=[link.link.url for link in self.pages if not self.url],
        )

    @property
    def is_beside_the_way(self) -> bool:
        """Whether it is in an inner page's boilerplate, or only shows a picture at another size.

        The start's menu may well list albums.
        """
        is_inner = roles.page_of(self.best).level > 0
        said = roles.member_of(self.best).features
        is_viewer = "is_size_variant" in said and len(self.pictures) <= len(self.pages)
        return is_inner and (is_viewer or not BOILERPLATE.isdisjoint(said))

    @property
    def is_main_list(self) -> bool:
        """Whether it is a group of the start page's dominant cluster, of which nothing is taken."""
        link = self.best
        if self.url or not isinstance(link, LinkCandidate) or link.origin.level:
            return False
        return "in_dominant_cluster" in link.link.features and not link.origin.taken_links


class Leftovers:
    """Gathers the rejected candidates, and says at the walk's end what they held."""

    def __init__(self, site: Site, scorer: Scorer, corrections: Corrections) -> None:
        self._site, self._scorer, self._corrections = site, scorer, corrections
        self._links: dict[str, dict[str, LinkCandidate]] = {}  # by group, then by page key
        self._pictures: dict[str, dict[str, PictureCandidate]] = {}  # by group, then by URL

    def add(self, candidate: Candidate) -> None:
        """Remember a candidate that a model rejects, while it still has its features."""
        name = roles.member_of(candidate).group
        if not (candidate.reasons or name in self._links or name in self._pictures):
            candidate.reasons = self._scorer.reasons(candidate, is_taken=False)
        if isinstance(candidate, LinkCandidate):
            if len(links := self._links.setdefault(name, {})) < MOST_LEFT:
                links[page_key(candidate.link.url)] = candidate
        elif len(pictures := self._pictures.setdefault(name, {})) < MOST_LEFT:
            pictures[candidate.url] = candidate

    @property
    def link_groups(self) -> Iterable[dict[str, LinkCandidate]]:
        """Each group's rejected links, by page key."""
        return self._links.values()

    def gather(
        self,
        answers: Mapping[str, PageSummary | Failed],
        judge: LeftPictures,
        behind: Mapping[str, list[LeftPicture]],
        mislinked: Sequence[PictureCandidate] = (),
    ) -> list[Leftover]:
        """Return what was left with any pictures, the likeliest first.

        `answers` has the pages that were read and not taken, and `behind` the pictures that some
        of them lead to. Both are by page key.
        """
        found = [*dict.fromkeys(self._of_links(answers, judge, behind)), *self._of_pictures()]
        if mislinked:
            id = self._corrections.id_of_group(PICTURES, "mislinked", False)
            pictures = list(map(LeftPicture.of, mislinked))
            found.append(Leftover(id, PICTURES, mislinked, pictures, is_loose=True))
        return sorted(found, key=lambda each: -each.chance)

    def _of_pictures(self) -> Iterator[Leftover]:
        for name, members in self._pictures.items():
            left = [each for each in members.values() if not self._site.taken_files[each.url]]
            if left:
                id = self._corrections.id_of_group(PICTURES, name, False)
                yield Leftover(id, PICTURES, left, list(map(LeftPicture.of, left)))

    def _of_links(
        self,
        answers: Mapping[str, PageSummary | Failed],
        judge: LeftPictures,
        behind: Mapping[str, list[LeftPicture]],
    ) -> Iterator[Leftover]:
        pages: dict[str, Leftover | None] = {}
        for name, members in self._links.items():
            left = {key: each for key, each in members.items() if not self._site.is_taken[key]}
            for key, candidate in left.items():
                if key not in pages and is_readable(page := answers.get(key)):
                    pictures = behind.get(key, []) + judge.on_page(page)
                    last_decided = self._site.leading_to.get(key, candidate)
                    pages[key] = self._of_page(last_decided, page, pictures)
            read = [one for key in left if (one := pages.get(key))]
            unread = [each for key, each in left.items() if key not in answers]
            if group := self._of_group(name, read, unread):
                yield group
            is_few = len(read) <= _MOST_ITEMS
            yield from (one for one in read if is_few or len(one.pictures) > 1)

    def _of_group(
        self, name: str, pages: list[Leftover], unread: list[LinkCandidate]
    ) -> Leftover | None:
        """Return a group of pages, less those that are far less likely than its best."""
        least = _FAR_LESS * max((page.chance for page in pages), default=0)
        apart = [page.url for page in pages if page.chance < least]
        pages = [page for page in pages if page.chance >= least]
        tiles = [each for each in unread if each.link.thumbnail]
        # A comic's next page stands for all that follow it.
        is_chain = any(
            len(each.pictures) <= 2 and roles.is_in_chain(each.pages[0]) for each in pages
        )
        if not (tiles or is_chain or (pages and len(pages) + len(unread) > 1)):
            return None
        links = [page.pages[0] for page in pages]
        pictures = list({each.url: each for page in pages for each in page.pictures}.values())
        pictures += [LeftPicture.on(each) for each in tiles]
        id = self._corrections.id_of_group(PAGES, name, False)
        return Leftover(id, PAGES, links + tiles, pictures, links, len(unread) - len(tiles), apart)

    def _of_page(
        self, link: LinkCandidate, page: PageSummary, pictures: list[LeftPicture]
    ) -> Leftover | None:
        if self._site.is_taken[page_key(page.url)] or not pictures:
            return None
        for each in pictures:
            each.found_by = link
            if each.url in link.samples:
                each.is_probed, each.file = True, link.samples[each.url]
        id, title = self._corrections.id_of(link.link.url), link.link.title or page.title
        return Leftover(id, PAGES, [link], pictures, [link], url=link.link.url, title=title)


def with_content(found: list[Leftover], judge: LeftPictures) -> list[Leftover]:
    """Return those that have pictures worth showing, with no others."""
    for each in found:
        shown = dict.fromkeys(judge.worth_showing(each.pictures))
        each.apart += [picture.url for picture in each.pictures if picture not in shown]
        each.pictures = list(shown)[:MOST_LEFT]
    _name_by_working_urls({picture for each in found for picture in each.pictures})
    return [each for each in found if each.pictures]


def _name_by_working_urls(pictures: set[LeftPicture]) -> None:
    """Let each picture be known by a URL that gives a file, as its largest variant may not."""
    working: dict[str, set[str]] = {}
    for each in pictures:
        working.setdefault(each.picture.group, set()).add(each.working_source())
    for each in pictures:
        each.start_at({each.working_source()} if each.file else working[each.picture.group])
