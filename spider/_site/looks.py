"""What a look shows: how the page behind a link, or a picture's file, stands to the gallery."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import log, log1p, log2, sqrt
from statistics import median

from ...clustering import levenshtein
from .._judgement.doubts import Facts
from .._judgement.pictures.content_blocks import folder_of
from .._judgement.profile import Profile, mark_of_link
from .._judgement.reading import Target


def of_page(origin: Profile, behind: Profile, new: Sequence[Target]) -> Facts:
    """`new` are the targets behind the link that the crawl has not met."""
    own, items = mark_of_link(origin.url), set(origin.targets)
    return {
        "new_pictures": log1p(min(sum(bool(target.copies) for target in new), 20)),
        "new_tiles": log1p(min(sum(bool(t.thumbnail) and not t.copies for t in new), 20)),
        "has_news": any(target.copies or target.thumbnail for target in new),
        "same_template": _likeness(*_spelt(origin.template, behind.template)),
        "same_title": _likeness(origin.title, behind.title),
        "same_heading": _likeness(origin.heading, behind.heading),
        "same_folder": not set(origin.folders).isdisjoint(behind.folders),
        "has_our_items": len(items.intersection(behind.targets)) / max(len(items), 1),
        "repeats_items": not items.isdisjoint(behind.targets),
        "lists_us": own in behind.targets,
        "links_back": own in behind.links,
        "is_below_us": own in behind.trail,
        "is_elsewhere": len(behind.trail) > 1 and own not in behind.trail,
    }


def _spelt(one: list[str], other: list[str]) -> tuple[str, str]:
    """Two sequences of tokens as strings, with a letter for each token."""
    letters = {token: chr(0x100 + at) for at, token in enumerate(dict.fromkeys(one + other))}
    return "".join(map(letters.__getitem__, one)), "".join(map(letters.__getitem__, other))


def _likeness(one: str, other: str) -> float:
    return 1 - levenshtein(one, other) / max(len(one), len(other)) if one and other else 0


class Gallery:
    """The pictures that the crawl is sure of, to measure a doubtful one by."""

    def __init__(self, pictures: Iterable[tuple[str, int]]) -> None:
        areas, self._folders = [], Counter[str]()
        for url, area in pictures:
            self._folders[folder_of(url)] += 1
            areas += [area] if area else []
        self._usual = sqrt(median(areas)) if areas else 0

    def of_url(self, url: str) -> Facts:
        return {"gallery_folder": folder_of(url) in self._folders, "no_gallery": not self._folders}

    def of_file(self, width: int, height: int) -> Facts:
        if not (across := sqrt(width * height)):
            return {"unmeasured": 1}
        return {
            "size": min(log2(across / 300), 1.5),
            "smaller": min(max(log2(self._usual / across), 0), 3) if self._usual else 0,
            "strip": max(abs(log(width / height)) - log(2), 0),
            "square": width == height,
        }
