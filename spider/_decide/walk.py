"""A whole crawl from one start URL, as a generator that asks for probes and tells its decisions."""

from collections.abc import Callable, Container, Sequence
from typing import TypeVar

from .._extract.summary import BOILERPLATE, PageSummary
from .._files.measured import Measured
from .candidates import Candidate, Failed, LinkCandidate, PictureCandidate
from .links import Links
from .messages import Decision, LeaveInDoubt, Probe, Probing
from .pictures import Pictures
from .probes import measure, read_page, samples_of, side_by_side
from .rules import Choices
from .scoring import WORTH_PROBING, Scorer
from .site import Site

Rejected = TypeVar("Rejected", LinkCandidate, PictureCandidate)
_NEXT_TO_NOTHING = 5  # pictures
_NEAR_THE_BEST, _BESIDE_A_PICTURE = 0.3, 0.2  # a share of the best chance, and a least chance


def walk(
    start: Probe,
    scorer: Scorer,
    choices: Choices,
    tell: Callable[[Decision], None],
    excluded: Container[str] = (),
) -> Probing[PageSummary | Failed]:
    """Decide what belongs to the gallery at a URL, and return its first page.

    Each round probes a few members of every open group, and is given all the answers at once. So
    their order cannot matter. `excluded` has the URLs of pages and pictures to pass over.
    """
    page = yield from read_page(start)
    if isinstance(page, Failed) or page.obstacle:
        return page
    site = Site(page)
    site.note_read(page)
    links = Links(site, scorer, choices, tell, excluded)
    pictures = Pictures(site, scorer, choices, tell, links, excluded)
    first = links.enter(page, None)
    first.largest = yield from _largest_sample(page)

    pictures.add_pictures_of(first)
    links.add_links_of(first)

    yield from _rounds(links, pictures)
    is_gallery = start.link is None  # as opposed to an item, which may well have nothing
    found = pictures.taken - pictures.dead
    if is_gallery and found <= _NEXT_TO_NOTHING and not site.streamed:
        least = _BESIDE_A_PICTURE if pictures.taken else WORTH_PROBING
        links.reconsider(_best_of(links.rejected_on_start, least))
        yield from _rounds(links, pictures)
    if is_gallery and not (pictures.taken or site.streamed or site.losses):
        own = [each for each in pictures.rejected if BOILERPLATE.isdisjoint(each.picture.features)]
        pictures.reconsider(_best_of(own, WORTH_PROBING))
    in_doubt: list[Candidate] = [*links.in_doubt(), *pictures.in_doubt()]
    for candidate in in_doubt:
        tell(LeaveInDoubt(candidate))
    return page


def _rounds(links: Links, pictures: Pictures) -> Probing[None]:
    """Go on until every link and every picture is decided."""
    while links or pictures:
        for visit in (yield from links.run_round()):
            pictures.add_pictures_of(visit)
            links.add_links_of(visit)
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
