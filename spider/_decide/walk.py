"""A whole crawl from one start URL, as a generator that asks for probes and tells its decisions."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from .._extract.summary import BOILERPLATE, Link, PageSummary
from .._files.measured import Measured
from .candidates import Candidate, Failed, LinkCandidate, PictureCandidate, Visit
from .chosen import member_for
from .closer_look import look_behind, measure_some, worth_reading
from .corrections import Corrections
from .leftovers import Leftover, Leftovers, with_content
from .link_probes import is_readable
from .links import Links
from .messages import Decision, LeaveInDoubt, Probe, Probing, pause_after
from .pictures import Pictures
from .probes import measure, read_page, samples_of, side_by_side
from .rules import Choices
from .scoring import WORTH_PROBING, Scorer
from .site import Site, page_key

Rejected = TypeVar("Rejected", LinkCandidate, PictureCandidate)
_NEXT_TO_NOTHING = 5  # pictures
_NEAR_THE_BEST, _BESIDE_A_PICTURE = 0.3, 0.2  # a share of the best chance, and a least chance


class _CutShort(Exception):
    """Thrown into a walk, to end it at once."""


@dataclass
class Walked:
    """How a walk has ended."""

    first_page: PageSummary | Failed | None  # None if it was cut short
    left: list[Leftover] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)  # URLs that the user took, and that may act


def walk(
    start: Probe,
    scorer: Scorer,
    choices: Choices,
    tell: Callable[[Decision], None],
    excluded: Container[str] = (),
) -> Probing[Walked]:
    """Decide what belongs to the gallery at a URL, and return what was left.

    Each round probes a few members of every open group, and is given all the answers at once. So
    their order cannot matter. `excluded` has the URLs of pages and pictures to pass over.
    """
    page = yield from read_page(start)
    if isinstance(page, Failed) or page.obstacle:
        return Walked(page)
    site, walked = Site(page), Walked(page)
    site.note_read(page)
    yield from pause_after(len(page.links) + len(page.pictures))
    leftovers = Leftovers(site, scorer, choices.corrections)
    links = Links(site, scorer, choices, tell, leftovers, excluded)
    pictures = Pictures(site, scorer, choices, tell, links, leftovers, excluded)
    first = links.enter(page, None)
    is_gallery = start.link is None  # as opposed to an item, which may well have nothing
    try:
        first.largest = yield from _largest_sample(page)
        yield from _add_members_of(first, links, pictures)
        yield from _rounds(links, pictures)
        if is_gallery:
            walked.refused = _add_the_users_own(site, choices, first, links, pictures)
            yield from _rounds(links, pictures)
        if is_gallery and not (site.streamed or choices.corrections.has_drops):
            yield from _last_resort(site, links, pictures)
        in_doubt: list[Candidate] = [*links.in_doubt(), *pictures.in_doubt()]
        for candidate in in_doubt:
            tell(LeaveInDoubt(candidate))
        if is_gallery:
            left = yield from _left_on_a_closer_look(site, links, pictures, leftovers)
        else:
            left = leftovers.gather(links.answers, pictures.left, {})
    except _CutShort:
        walked.first_page, left = None, leftovers.gather(links.answers, pictures.left, {})
    walked.left = with_content(left, pictures.left)
    return walked


def cut_short(rounds: Probing[Walked]) -> Walked:
    """End a walk that waits for answers, and return what it has left so far."""
    try:
        rounds.throw(_CutShort())
    except StopIteration as end:
        walked: Walked = end.value
        return walked
    except _CutShort:  # it has not had its first page
        pass
    return Walked(None)


def _add_the_users_own(
    site: Site, choices: Choices, first: Visit, links: Links, pictures: Pictures
) -> list[str]:
    """Add to the start page what the user took and no taken page has. Return what is refused."""
    rejected, refused = list(filter(is_readable, links.answers.values())), []
    for url in _not_met(site, choices.corrections, links, pictures):
        member = member_for(url, site, rejected)
        if isinstance(member, Link):
            links.add(first, [member])
        elif member:
            pictures.add(first, [member])
        else:
            refused.append(url)
    return refused


def _not_met(site: Site, corrections: Corrections, links: Links, pictures: Pictures) -> list[str]:
    """Return the URLs that corrections take, and that neither the walk nor the store has."""
    takes = [each for each in corrections.made if each.is_take]
    met = links.corrections_met | pictures.chosen.corrections_met
    urls = [each.url for each in takes if each.url and each.id not in met]
    urls += [
        url
        for each in takes
        for url in each.scope.loose
        if url in pictures.mislinked or url not in pictures.chosen.urls_met
        if corrections.that_takes([url]) and corrections.id_of(url) not in corrections.fruitful
    ]
    return [
        url
        for url in dict.fromkeys(urls)
        if not (site.is_taken[page_key(url)] or site.taken_files[url])
        if corrections.id_of(url) not in corrections.stored
    ]


def _last_resort(site: Site, links: Links, pictures: Pictures) -> Probing[None]:
    """Take the start's best links if next to nothing was found, and then its best pictures."""
    if pictures.taken - pictures.dead <= _NEXT_TO_NOTHING:
        least = _BESIDE_A_PICTURE if pictures.taken else WORTH_PROBING
        links.reconsider(_best_of(links.rejected_on_start, least))
        yield from _rounds(links, pictures)
    if not (pictures.taken or site.streamed or site.losses):
        own = [each for each in pictures.rejected if BOILERPLATE.isdisjoint(each.picture.features)]
        pictures.reconsider(_best_of(own, WORTH_PROBING))


def _left_on_a_closer_look(
    site: Site, links: Links, pictures: Pictures, leftovers: Leftovers
) -> Probing[list[Leftover]]:
    """Return what was left, after a few more probes of what the models were sure of."""
    yield from links.read_for_the_report(worth_reading(leftovers.link_groups, site, links.answers))
    rejected = [
        (site.leading_to[key], page)
        for key, page in links.answers.items()
        if is_readable(page) and key in site.leading_to and not site.is_taken[key]
    ]
    behind = yield from look_behind(rejected, site, pictures.left)
    mislinked = list(pictures.mislinked.candidates())
    left = leftovers.gather(links.answers, pictures.left, behind, mislinked)
    yield from measure_some(left, pictures.left)
    return left


def _add_members_of(visit: Visit, links: Links, pictures: Pictures) -> Probing[None]:
    """Make candidates of a taken page's pictures and links."""
    members = len(visit.page.links) + len(visit.page.pictures)
    for add in (pictures.add_pictures_of, links.add_links_of):
        yield from pause_after(members)
        add(visit)
    yield from pause_after(members)


def _rounds(links: Links, pictures: Pictures) -> Probing[None]:
    """Go on until every link and every picture is decided."""
    while links or pictures:
        for visit in (yield from links.run_round()):
            yield from _add_members_of(visit, links, pictures)
        yield from pictures.run_round()
        if not (links or pictures):
            yield from pictures.finish()


def _largest_sample(page: PageSummary) -> Probing[int]:
    samples = [
        (each, each.features.keys() >= {"in_dominant_cluster", "links_to_file"})
        for each in samples_of(page.pictures)
    ]
    files = yield from side_by_side([measure(page, *sample) for sample in samples])
    return max((file.area for file in files if isinstance(file, Measured)), default=0)


def _best_of(rejected: Sequence[Rejected], least: float) -> list[Rejected]:
    """Return the likeliest of the rejected, for a crawl that would end with nothing."""
    best = max((candidate.chance for candidate in rejected), default=0)
    return [c for c in rejected if c.chance >= max(_NEAR_THE_BEST * best, least)]
