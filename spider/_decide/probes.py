"""Probing: reading the page behind a link with its data files, and measuring a picture."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import Any, cast

from .._extract.summary import PageSummary, Picture
from .._extract.twins import with_data
from .._files.measured import Measured
from .._originals.order import LINKED, named_files
from .._page.mentions import Variant
from .._page.urls import CAMERA_SUFFIXES, FILM_SUFFIXES, file_name, suffix_of
from . import roles, rules
from .candidates import Failed
from .messages import Answer, Probe, Probing, Result
from .picture_features import is_copy

SAMPLES = 3  # links of a group, and pictures of a page, that are probed at first
_LARGEST_BATCH = 48
_MOST_FORWARDS, _MOST_DATA_FILES, _MOST_VARIANTS = 5, 12, 5
_FEW_PICTURES = 2  # up to which a page may have its gallery in a script
_NO_SAMPLES = frozenset({"url_says_icon", "in_footer", "in_advert"})
ENDLESS_FORWARDS = "the page keeps sending on to others"


def batch_size(probes_so_far: int) -> int:
    """Return how many more members of a group to probe at once. Trust grows with each batch."""
    return min(max(SAMPLES, probes_so_far), _LARGEST_BATCH)


def side_by_side(steps: Sequence[Probing[Result]]) -> Probing[list[Result]]:
    """Run several steps so that their probes are asked for together, and return their results."""
    results: list[Any] = [None] * len(steps)
    answers: dict[int, list[Answer] | None] = dict.fromkeys(range(len(steps)))
    while answers:
        asked: dict[int, list[Probe]] = {}
        for at, answer in answers.items():
            try:
                asked[at] = steps[at].send(cast("list[Answer]", answer))
            except StopIteration as end:
                results[at] = end.value
        probes = [probe for some in asked.values() for probe in some]
        replies = iter((yield probes) if probes else ())
        answers = {at: [next(replies) for _ in some] for at, some in asked.items()}
    return results


def read_page(probe: Probe) -> Probing[PageSummary | Failed]:
    """Return the page that a link comes to. A file counts as a page that shows just that file."""
    [answer] = yield [probe]
    first, forwards = probe, 0
    while isinstance(answer, PageSummary) and (onward := _page_in_place_of(answer)):
        if (forwards := forwards + 1) > _MOST_FORWARDS:
            return Failed(ENDLESS_FORWARDS)
        probe = Probe(onward, answer)
        [answer] = yield [probe]
    if isinstance(answer, Measured):
        return page_of_file(probe)
    if isinstance(answer, Failed) or answer.obstacle:
        return answer
    is_listed = (
        first.link is not None and roles.is_listed(first.link) and not roles.leads_out(first.link)
    )
    if (first.page is None or is_listed) and rules.is_gone(first.url, first.link, answer):
        return Failed(rules.SENT_AWAY)
    is_promised = probe.page is None or bool(probe.link and probe.link.thumbnail)
    page = yield from _with_its_data(answer, is_promised)
    return (yield from _without_other_sizes(page))


def page_of_file(probe: Probe) -> PageSummary:
    """Return a summary for a link that has proved to lead straight to a file."""
    link, variants = probe.link, [Variant("a@href", probe.url, LINKED)]
    picture = Picture(variants, f"file behind {link.group if link else ''}", 0, {"by_bare_link": 1})
    picture.title = link.title if link else ""
    return PageSummary(probe.url, pictures=[picture], features={"is_file": 1}, is_file=True)


def measure(
    page: PageSummary, picture: Picture, is_sure: bool, working: Container[str] = ()
) -> Probing[Answer]:
    """Return a picture's best named file, trying first the sources that have worked before."""
    variants = named_files(picture.variants)[:_MOST_VARIANTS]
    variants.sort(key=lambda variant: (-variant.expected, variant.source not in working))
    answer: Answer = Failed("it was not requested")
    for variant in variants:
        if suffix_of(file_name(variant.url)) in FILM_SUFFIXES | CAMERA_SUFFIXES:
            break  # these are large, and have no size that Pillow could read
        [answer] = yield [Probe(variant.url, page, picture=picture, is_sure=is_sure)]
        # The thumbnail of a dead link would make the picture look unwanted, and hide the loss.
        if isinstance(answer, Measured) or variant.url == picture.link:
            break
    return answer


def samples_of(pictures: list[Picture]) -> list[Picture]:
    """Return the few of a page's pictures that tell most about it."""
    plain = [p for p in pictures if _NO_SAMPLES.isdisjoint(p.features)]
    prominent = [picture for picture in plain if "is_prominent" in picture.features]
    sizes = Counter(picture.group for picture in plain)
    others = [picture for picture in plain if picture not in prominent]
    others.sort(key=lambda picture: ("links_to_page" in picture.features, -sizes[picture.group]))
    return (prominent + others[:2])[:SAMPLES]


def _page_in_place_of(page: PageSummary) -> str:
    if page.obstacle:
        return ""
    if sum("links_to_file" in picture.features for picture in page.pictures) > 1:
        return page.larger_page
    return "" if page.features.keys() & {"content_pictures", "list_length"} else page.forward


def _has_list(page: PageSummary) -> bool:
    """Return True if a page lists links in its markup, or pictures in its scripts."""
    in_scripts = sum("by_script" in picture.features for picture in page.pictures)
    return in_scripts > _FEW_PICTURES or "list_length" in page.features


def _with_its_data(page: PageSummary, is_promised: bool) -> Probing[PageSummary]:
    """Add what the page's scripts would load. The emptier a page is, the more is tried."""
    shown = page.features.get("content_pictures", 0)
    is_empty = "has_empty_gallery" in page.features or (not shown and "is_shell" in page.features)
    urls = list(page.data_files)
    if "is_rendered" in page.features:
        shown -= page.features.get("button_tiles", 0)  # which only a script opens
    if "is_rendered" not in page.features or shown <= _FEW_PICTURES:
        urls += page.scripts if is_empty or (is_promised and shown <= _FEW_PICTURES) else []
    guesses = page.usual_data_files if is_empty and is_promised else []
    # A feed may list the whole site, so it counts only for a page that has no list of its own.
    takes_feed = is_empty and not _has_list(page)
    before, asked = len(page.pictures) + len(page.links), set[str]()
    while len(asked) < _MOST_DATA_FILES:
        has_found = len(page.pictures) + len(page.links) > before + _FEW_PICTURES
        url = next((u for u in (*urls, *(() if has_found else guesses)) if u not in asked), None)
        if url is None:
            break
        asked.add(url)
        [data] = yield [Probe(url, page, is_data=True)]
        if not (isinstance(data, PageSummary) and data.is_data):
            continue
        if takes_feed or "is_feed" not in data.features:
            page = with_data(page, data)
            urls += data.data_files if not data.pictures or url in page.scripts else []
    return page


def _without_other_sizes(page: PageSummary) -> Probing[PageSummary]:
    """Leave out each picture of a feed's entry that the pixels show to be another's size."""
    doubtful = [picture for picture in page.pictures if "may_be_size_in_entry" in picture.features]
    if not doubtful:
        return page
    files = yield from side_by_side([measure(page, picture, True) for picture in doubtful])
    measured = {
        p: file for p, file in zip(doubtful, files, strict=True) if isinstance(file, Measured)
    }
    kept: defaultdict[float, list[Measured]] = defaultdict(list)
    smaller = set()
    for picture, file in sorted(measured.items(), key=lambda pair: -pair[1].area):
        larger = kept[picture.features["may_be_size_in_entry"]]
        if any(is_copy(file, other) for other in larger):
            smaller.add(picture)
        larger.append(file)
    return replace(page, pictures=[each for each in page.pictures if each not in smaller])
