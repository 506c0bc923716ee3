"""The parts of a left group or page that a person may want by themselves."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from .._page.urls import file_name, suffix_of
from . import roles
from .candidates import Visit
from .corrections import PICTURES, Corrections
from .left_pictures import LeftPicture
from .leftovers import Leftover

_MOST_PAGES = 8


def parts_of(whole: Leftover, corrections: Corrections) -> Iterator[Leftover]:
    """Yield what each of several pages has of a group, and then its rows of pictures."""
    for visit, pictures in _by_page(whole):
        id = corrections.id_of_group(whole.kind, f"{whole.id} {visit.page.url}", False)
        members = [each for each in whole.members if roles.page_of(each) is visit]
        pages = [each for each in whole.pages if each.origin is visit]
        if members:
            yield Leftover(id, whole.kind, members, pictures, pages, is_loose=whole.is_loose)
    for name, pictures in _rows(whole).items():
        id = corrections.id_of_group(PICTURES, f"{whole.id} {name}", False)
        yield replace(whole, id=id, kind=PICTURES, pictures=pictures, url="", is_loose=True)


def _by_page(whole: Leftover) -> list[tuple[Visit, list[LeftPicture]]]:
    """Return the pictures by the taken page that has led to them, the start's first."""
    found: dict[Visit, list[LeftPicture]] = {}
    for each in whole.pictures:
        if each.found_by:
            found.setdefault(roles.page_of(each.found_by), []).append(each)
    several = [pair for pair in found.items() if 1 < len(pair[1]) < len(whole.pictures)]
    return sorted(several, key=lambda pair: pair[0].level)[:_MOST_PAGES]


def _rows(whole: Leftover) -> dict[str, list[LeftPicture]]:
    """Return the pictures by their group and format. Those that stand alone share a row."""
    own = [each for each in whole.pictures if not each.link]
    names = [f"{each.picture.group} {suffix_of(file_name(each.url))}" for each in own]
    sizes = Counter(names)
    rows: dict[str, list[LeftPicture]] = {}
    for each, name in zip(own, names, strict=True):
        rows.setdefault(name if sizes[name] > 1 else "", []).append(each)
    is_one_row = len(whole.pictures) == 1 or (whole.kind == PICTURES and len(rows) == 1)
    return {} if is_one_row else rows
