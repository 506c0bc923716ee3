"""Taking what the user has asked for, also where the walk has not come upon it as it stands."""

from collections.abc import Iterable
from dataclasses import replace

from .._actions.urls import commands, is_unfit_for_a_guess, mark_of
from .._extract.summary import Link, PageSummary, Picture
from .._files.measured import Measured
from .._originals.order import named_files
from .candidates import PictureCandidate
from .corrections import PICTURES, Corrections
from .left_pictures import LeftPicture, LeftPictures
from .link_probes import is_readable
from .messages import Probe, Probing
from .picture_features import SAME_PIXELS
from .probes import measure, read_page, samples_of, side_by_side
from .site import Site, is_tile, page_key

_GROUP = "taken by the user"
_LAST = 10**9  # a place after all else on the start page


class ChosenPictures:
    """Says which of a walk's pictures the user's corrections take."""

    def __init__(self, corrections: Corrections, judge: LeftPictures) -> None:
        self._corrections, self._judge = corrections, judge
        self.corrections_met: set[str] = set()  # the ids of those that name a candidate
        self.urls_met: set[str] = set()  # of all the size variants of those candidates

    def correction_for(self, picture: Picture) -> str:
        """Return the id of the correction that takes a picture, or ""."""
        if not self._corrections:
            return ""
        correction = self._corrections.that_takes(v.url for v in named_files(picture.variants))
        if correction:
            self.corrections_met.add(correction.id)
            self.urls_met.update(variant.url for variant in picture.variants)
        return correction.id if correction else ""

    def with_its_group(self, candidate: PictureCandidate) -> str:
        """Return the id of the correction that takes the rest of a picture's group, or ""."""
        group, came_by = candidate.picture.group, candidate.visit.came_by
        above = came_by.taken_by if came_by else ""
        return self._corrections.that_takes_the_rest(PICTURES, group, candidate.url, above)

    def takes(self, candidate: PictureCandidate) -> bool:
        """Return True if a correction takes a picture. Unless it names it, it takes no copy."""
        if not candidate.taken_by:
            id = self.with_its_group(candidate)
            is_taken = id and self._judge.is_content(LeftPicture.of(candidate))
            candidate.taken_by = id if is_taken else ""
            return bool(is_taken)
        correction = self._corrections.about(candidate.taken_by)
        is_named = correction and correction.kind == PICTURES and correction.url
        return bool(is_named) or not (candidate.file and self._judge.is_copy(candidate.file))


def member_for(url: str, site: Site, pages: Iterable[PageSummary]) -> Link | Picture | None:
    """Return what stands for a URL that no taken page offers, or None if it may be an action.

    `pages` are those that were read and rejected.
    """
    key, linked = page_key(url), None
    for page in pages:
        for picture in page.pictures:
            if any(page_key(variant.url) == key for variant in picture.variants):
                return replace(picture, group=_GROUP, order=_LAST)
        linked = linked or next((k for k in page.links if page_key(k.url) == key), None)
    start = site.start.url
    may_act = mark_of(url) in site.actions or commands(url, start)
    if is_unfit_for_a_guess(url, start) or (may_act and not linked):
        return None
    # Without the features of an anchor, it is requested as a guess.
    return replace(linked, group=_GROUP, order=_LAST) if linked else Link(url, _GROUP, _LAST, {})


def larger_behind(
    page: PageSummary, tile: Picture, small: Measured
) -> Probing[tuple[Picture, Measured] | None]:
    """Return the larger copy of a thumbnail that the page behind it shows, if there is one."""
    is_barred = "in_advert" in tile.features or is_unfit_for_a_guess(tile.link, page.url)
    if is_barred or not (is_tile(tile) and small.sketch):
        return None
    link = Link(tile.link, tile.group, tile.order, {"by_anchor": 1}, thumbnail=tile.shown)
    behind = yield from read_page(Probe(tile.link, page, link))
    if not is_readable(behind):
        return None
    samples = samples_of(behind.pictures)
    files = yield from side_by_side([measure(behind, each, is_sure=False) for each in samples])
    for picture, file in zip(samples, files, strict=True):
        if not (isinstance(file, Measured) and file.sketch and file.area > small.area):
            continue
        if file.sketch.likeness(small.sketch) > SAME_PIXELS:
            return replace(tile, variants=picture.variants, link=""), file
    return None
