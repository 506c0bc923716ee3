"""Which of a rendered page's controls may bring other pictures into view."""

import re
from collections import Counter
from enum import Enum, auto
from typing import NamedTuple

from .._page import words
from .._page.action_words import Says, says

FEW_PICTURES = 4  # a slide, its arrows and a logo
_ARROW = re.compile(r"[>›»→❯▶▸►⟩〉]+")
_MOST_ANSWERS = _MOST_ARROWS = 3  # in a row
_LONGEST_TAB = 40  # letters


class Element(NamedTuple):
    """An element that a script listens to, as views.js describes it."""

    key: str  # by which it is found again
    row: str  # its place in the template
    picture: str
    label: str
    names: str  # its classes, id and title
    href: str
    is_in_dialog: bool


class Kind(Enum):
    TAB = auto()  # or a tile: it shows the same from any view
    NUMBER = auto()  # or a dot: what it shows depends on the view
    ARROW = auto()  # each click shows more


class Control(NamedTuple):
    """An element that is worth a click."""

    kind: Kind
    key: str
    row: str
    picture: str = ""


TIMER = Control(Kind.ARROW, "timer", "timer")  # of a slide show that runs by itself


def worth_clicking(elements: list[Element], pictures: int, *, is_at_route: bool) -> list[Control]:
    """Return the controls of a view that shows so many pictures in its content.

    At a route such as `#/albums/sea`, the worded links to other routes are the site's menu.
    """
    found = [_control(Kind.ARROW, element) for element in elements if _says_next(element)]
    rows: dict[tuple[str, bool], list[Element]] = {}
    for element in elements:
        is_menu = is_at_route and element.href.startswith(("#/", "#!")) and not element.picture
        if not (is_menu or _says_next(element)):
            rows.setdefault((element.row, bool(element.picture)), []).append(element)
    for row in rows.values():
        found += [] if _is_a_question(row) else _in_row(row, pictures)
    return found


def _in_row(row: list[Element], pictures: int) -> list[Control]:
    """Return the tiles, the tabs or the dots of one row, or a slide show's bare arrows."""
    is_bare = not any(character.isalnum() for element in row for character in element.label)
    if is_bare and len(row) <= _MOST_ARROWS and (pictures <= FEW_PICTURES or not row[0].picture):
        return [_control(Kind.ARROW, element) for element in reversed(row)]  # "next" stands last
    if len(row) < 2:
        return []
    if row[0].picture:  # a few tiles beside an album lead to other albums
        return [_control(Kind.TAB, element) for element in row if len(row) >= pictures / 2]
    labels = Counter(element.label for element in row)
    return [
        _control(
            Kind.NUMBER if labels[each.label] > 1 or each.label.isdecimal() else Kind.TAB, each
        )
        for each in row
        if _may_be_tab(each.label)
    ]


def _control(kind: Kind, element: Element) -> Control:
    return Control(kind, element.key, element.row, element.picture)


def _says_next(element: Element) -> bool:
    if element.picture or len(element.label) > _LONGEST_TAB:
        return False
    is_labelled_so = words.NEXT.match(element.label) or _ARROW.fullmatch(element.label)
    return bool(is_labelled_so) or words.has(words.ONWARD, element.names)


def _is_a_question(row: list[Element]) -> bool:
    """Return True if a click might declare an age or accept terms, which is for the user to do."""
    texts = (f"{each.label} {each.names} {each.picture.rpartition('/')[2]}" for each in row)
    return len(row) <= _MOST_ANSWERS and any(map(words.CONSENT.search, texts))


def _may_be_tab(label: str) -> bool:
    leads_away = words.UTILITY.search(label) or words.BACK.search(label)
    return len(label) <= _LONGEST_TAB and not leads_away and says(label) is Says.NOTHING
