"""What a walk has rejected, as the groups and the pages that a person could still take."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean

from .._extract.summary import PageSummary
from .._files.measured import Measured
from . import roles
from .candidates import Candidate, Failed, LinkCandidate, PictureCandidate
from .corrections import PAGES, PICTURES, Corrections
from .left_pictures import LeftPicture, LeftPictures
from .link_probes import is_readable
from .messages import Probing
from .probes import SAMPLES, measure, side_by_side
from .rules import LIKE_THE_OTHERS, needs_to_be_likely
from .scoring import Scorer
from .site import Site, page_key

MOST_LEFT = 500  # members of one group, and pictures of one entry
_MOST_ITEMS = 12  # pages of one picture each, that a group also offers one by one
_POSSIBLE = 0.1  # the chance from which an entry is worth a row of thumbnails
_ROW, _MOST_MEASURED, _MOST_READ = 8, 48, 12
_ASIDE = frozenset({"is_offsite", "in_advert", "url_is_utility", "url_is_home", "points_up"})


@dataclass(eq=False)
class Leftover:
    """A group of pictures, a group of pages or one page that was rejected."""

    id: str
    kind: str
    members: Sequence[Candidate]
    pictures: list[LeftPicture]
    pages: list[LinkCandidate] = field(default_factory=list)  # the links to those that were read
    unread: int = 0  # further pages, of which not even a thumbnail was seen
    url: str = ""  # of one page
    title: str = ""

    @cached_property
    def best(self) -> Candidate:
        return max(self.members, key=lambda each: each.chance)

    @cached_property
    def chance(self) -> float:
        return fmean(each.chance for each in self.pages or self.members)

    @property
    def reasons(self) -> tuple[str, ...]:
        explained = (each for each in (self.best, *self.members) if each.reasons)
        return next((each.reasons for each in explained), (LIKE_THE_OTHERS,))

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
        if name not in self._links and name not in self._pictures:
            candidate.reasons = self._scorer.reasons(candidate, is_taken=False)
        if isinstance(candidate, LinkCandidate):
            if len(links := self._links.setdefault(name, {})) < MOST_LEFT:
                links[page_key(candidate.link.url)] = candidate
        elif len(pictures := self._pictures.setdefault(name, {})) < MOST_LEFT:
            pictures[candidate.url] = candidate

    def worth_reading(self, answers: Container[str]) -> list[LinkCandidate]:
        """Return the likeliest of the links that were rejected unseen, a few of each group."""
        found: dict[str, LinkCandidate] = {}
        for members in self._links.values():
            unread = [
                (key, each)
                for key, each in members.items()
                if not (key in answers or self._site.is_taken[key]) and _may_hide_pictures(each)
            ]
            unread.sort(key=lambda pair: -pair[1].chance)
            found |= dict(unread[:SAMPLES]) | found
        return sorted(found.values(), key=lambda each: -each.chance)[:_MOST_READ]

    def gather(
        self, answers: Mapping[str, PageSummary | Failed], judge: LeftPictures
    ) -> list[Leftover]:
        """Return what was left with any pictures, the likeliest first.

        `answers` has the pages that were read and not taken, by their keys.
        """
        found = [*self._of_links(answers, judge), *self._of_pictures()]
        return sorted(found, key=lambda each: -each.chance)

    def _of_pictures(self) -> Iterator[Leftover]:
        for name, members in self._pictures.items():
            left = [each for each in members.values() if not self._site.taken_files[each.url]]
            if left:
                id = self._corrections.id_of_group(PICTURES, name, False)
                yield Leftover(id, PICTURES, left, list(map(LeftPicture.of, left)))

    def _of_links(
        self, answers: Mapping[str, PageSummary | Failed], judge: LeftPictures
    ) -> Iterator[Leftover]:
        pages: dict[str, Leftover | None] = {}
        for name, members in self._links.items():
            left = {key: each for key, each in members.items() if not self._site.is_taken[key]}
            for key, candidate in left.items():
                if key not in pages and is_readable(page := answers.get(key)):
                    pages[key] = self._of_page(
                        self._site.leading_to.get(key, candidate), page, judge
                    )
            read = {left[key]: one for key in left if (one := pages.get(key))}
            unread = [each for key, each in left.items() if key not in answers]
            tiles = [each for each in unread if each.link.thumbnail]
            if len(read) <= _MOST_ITEMS:
                yield from read.values()
            else:
                yield from (one for one in read.values() if len(one.pictures) > 1)
            if tiles or (read and len(read) + len(unread) > 1):
                pictures = {each.url: each for one in read.values() for each in one.pictures}
                thumbnails = [LeftPicture.on(each.link, each.origin.page) for each in tiles]
                id = self._corrections.id_of_group(PAGES, name, False)
                shown = [*pictures.values(), *thumbnails]
                unseen = len(unread) - len(tiles)
                yield Leftover(id, PAGES, [*read, *tiles], shown, list(read), unseen)

    def _of_page(
        self, link: LinkCandidate, page: PageSummary, judge: LeftPictures
    ) -> Leftover | None:
        if self._site.is_taken[page_key(page.url)] or not (pictures := judge.on_page(page)):
            return None
        for each in pictures:
            if each.url in link.samples:
                each.is_probed, each.file = True, link.samples[each.url]
        id, title = self._corrections.id_of(link.link.url), link.link.title or page.title
        return Leftover(id, PAGES, [link], pictures, [link], url=link.link.url, title=title)


def _may_hide_pictures(candidate: LinkCandidate) -> bool:
    """Return True for a link on the site that may be requested on a guess, and is no utility's."""
    link = candidate.link
    return _ASIDE.isdisjoint(link.features) and not needs_to_be_likely(candidate.origin, link)


def look_closer(found: list[Leftover], judge: LeftPictures) -> Probing[None]:
    """Measure a few more of the left pictures, for their sizes and for the contact sheet."""
    wanted: dict[LeftPicture, None] = {}
    for each in found:
        is_possible = each.chance >= _POSSIBLE
        lacking = _ROW if is_possible else SAMPLES
        lacking -= sum(picture.is_probed or picture in wanted for picture in each.pictures)
        unseen = [
            picture
            for picture in judge.worth_showing(each.pictures)
            if not (picture.is_probed or picture in wanted)
            if is_possible or not judge.is_third_partys(picture)
        ]
        wanted |= dict.fromkeys(unseen[: max(lacking, 0)])
    yield from side_by_side(list(map(_measure, list(wanted)[:_MOST_MEASURED])))


def with_content(found: list[Leftover], judge: LeftPictures) -> list[Leftover]:
    """Return those that have pictures worth showing, with no others."""
    for each in found:
        each.pictures = judge.worth_showing(each.pictures)[:MOST_LEFT]
    return [each for each in found if each.pictures]


def _measure(left: LeftPicture) -> Probing[None]:
    answer = yield from measure(left.page, left.picture, is_sure=False)
    if isinstance(answer, PageSummary):  # its link only looked like a file's
        left.link = left.picture.link
    else:
        left.is_probed, left.file = True, answer if isinstance(answer, Measured) else None
