"""Displayed pictures whose links give other pictures, as when a page's author has copied a row."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from .._extract.summary import Picture
from .._originals.sizes import same_name
from .candidates import PictureCandidate, PictureGroup, Visit
from .site import Site

_REASON = "it is on display, and its link gives another picture"
_CHANCE = 0.5  # no model has scored it
_MOST_SUSPECTS = 8  # in one group
_USUALLY = 4  # thumbnails that are named as their files are, for each that is not


class Mislinked:
    """Notes the thumbnails that are not named as their files are, where that is unusual.

    A linked file takes its thumbnail's place, so nothing else would ever show these.
    """

    def __init__(self, site: Site) -> None:
        self._site = site
        self._alike, self._unlike = Counter[str](), Counter[str]()  # by group
        self._suspects: dict[str, tuple[Visit, Picture]] = {}  # by the thumbnail's URL

    def __contains__(self, url: str) -> bool:
        return url in self._suspects

    def note(self, visit: Visit, picture: Picture) -> None:
        """Compare the names of a picture's thumbnails with that of the file that they link to."""
        group = picture.group
        if "links_to_file" not in picture.features or self._unlike[group] > _MOST_SUSPECTS:
            return
        for variant in picture.variants:
            if not variant.source.endswith("shown") or variant.url in self._suspects:
                continue
            if same_name(variant.url, picture.link):
                self._alike[group] += 1
            else:
                self._unlike[group] += 1
                self._suspects[variant.url] = visit, picture

    def is_suspect(self, picture: Picture) -> bool:
        """Return True if a picture's file should be measured, to hold its thumbnail against it."""
        return picture.shown in self._suspects and self._stands_out(picture)

    def candidates(self) -> Iterator[PictureCandidate]:
        """Yield the suspects whose links were taken, as pictures of their own."""
        for url, (visit, picture) in self._suspects.items():
            if self._stands_out(picture) and self._site.taken_files[picture.link]:
                variants = [variant for variant in picture.variants if variant.url == url]
                shown = replace(picture, variants=variants, shown=url, link="")
                yield PictureCandidate(
                    visit, shown, PictureGroup(), url, chance=_CHANCE, reasons=(_REASON,)
                )

    def _stands_out(self, picture: Picture) -> bool:
        unlike, is_shared = self._unlike[picture.group], "times_named" in picture.features
        is_odd = _USUALLY * unlike <= self._alike[picture.group]
        return unlike <= _MOST_SUSPECTS and (is_odd or is_shared)
