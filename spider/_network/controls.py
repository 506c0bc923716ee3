"""Which of a rendered page's controls may bring other pictures into view."""

import re
from dataclasses import dataclass

from .._page import words
from .._page.action_words import Says, says

_ARROW = re.compile(r"[>›»→❯▶▸►⟩〉]+")
_MOST_ANSWERS = 3
_LONGEST_TAB = 40  # letters


@dataclass(frozen=True)
class Control:
    """An element that a script listens to, as views.js describes it."""

    key: str  # its picture or its label, by which it is found again
    row: str  # its place in the template
    label: str = ""
    names: str = ""  # its classes, id and title
    href: str = ""
    is_pictured: bool = False
    is_in_dialog: bool = False

    @property
    def is_arrow(self) -> bool:
        """Whether it leads to the next slide, or to more of a list."""
        if self.is_pictured or len(self.label) > _LONGEST_TAB:
            return False
        says_next = words.NEXT.match(self.label) or _ARROW.fullmatch(self.label)
        return self is TIME or bool(says_next) or words.has(words.ONWARD, self.names)

    @property
    def is_route(self) -> bool:
        return self.href.startswith(("#/", "#!"))

    @property
    def turns_the_page(self) -> bool:
        """Whether what it shows depends on the view in which it is clicked."""
        return self.is_arrow or self.label.isdecimal()


TIME = Control("time", "time")  # stands for the timer of a slide show that runs by itself


def worth_clicking(controls: list[Control], pictures: int, *, is_at_route: bool) -> list[Control]:
    """Return a view's tiles, its tabs and its arrows.

    `pictures` is how many the view shows. At a route such as `#/albums/sea`, the worded links to
    other routes are the site's menu.
    """
    rows: dict[tuple[str, bool], list[Control]] = {}
    for control in dict.fromkeys(controls):
        if not control.is_arrow:
            rows.setdefault((control.row, control.is_pictured), []).append(control)
    tiles, tabs = [], []
    for (_, is_pictured), row in rows.items():
        if len(row) < 2 or _is_a_question(row):
            continue
        if not is_pictured:
            tabs += [c for c in row if _may_be_tab(c) and not (is_at_route and c.is_route)]
        elif len(row) >= pictures / 2:  # a few tiles beside an album lead to other albums
            tiles += row
    return [*tiles, *tabs, *(each for each in controls if each.is_arrow)]


def _is_a_question(row: list[Control]) -> bool:
    """Return True if a click might declare an age or accept terms, which is for the user to do."""
    says_yes = any(words.CONSENT.search(f"{each.label} {each.key}") for each in row)
    return says_yes and len(row) <= _MOST_ANSWERS


def _may_be_tab(control: Control) -> bool:
    label = control.label
    is_worded = any(map(str.isalnum, label)) and len(label) <= _LONGEST_TAB
    leads_away = words.UTILITY.search(label) or words.BACK.search(label)
    return is_worded and not leads_away and says(label) is Says.NOTHING
