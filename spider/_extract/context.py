"""The features of where an element stands: what lies around it, and the heading above it."""

from bisect import bisect_left
from functools import lru_cache

from .._page import regions, words
from .._page.outline import words_of
from .._page.page import Page
from .summary import Features

_REGIONS = {
    "in_menu": regions.MENU,
    "in_header": regions.HEADER,
    "in_footer": regions.FOOTER,
    "in_sidebar": regions.SIDE,
    "in_advert": regions.AD,
    "in_pager": regions.PAGER,
    "in_slider": regions.SLIDER,
    "in_byline": regions.BYLINE,
    "in_comment": regions.COMMENT,
    "in_item": regions.ITEM,
    "in_title": regions.TITLE,
    "in_main": regions.MAIN,
}
_HEADING_WORDS = {
    "heading_says_teaser": words.TEASER,
    "heading_says_gallery": words.GALLERY,
    "heading_says_utility": words.UTILITY,
}
_MOST_HEADINGS = 4
_LONGEST_LABEL, _LABEL_REACH = 40, 25  # letters, and elements


class Context:
    """Gives the features of any element's position on one page."""

    def __init__(self, page: Page) -> None:
        self._page, self._outline = page, page.outline
        self._surroundings: dict[int, tuple[int, dict[str, int]]] = {0: (0, {})}

    def features(self, node: int) -> Features:
        """Return the features of an element's position."""
        outline, region = self._outline, self._page.locate(node)[1]
        depth, named_at = self._surroundings_of(node)
        found: Features = {name: 1 / (1 + depth - at) for name, at in named_at.items()}
        found |= {name: 1 for name, flag in _REGIONS.items() if region & flag}
        found["position"] = node / len(outline.tag)
        found["nesting"] = depth
        parent = outline.parent[node]
        if outline.tag[parent] == "a":
            parent = outline.parent[parent]
        found["prose_around"] = outline.text_amount[parent] - outline.link_amount[parent]
        if above := bisect_left(outline.headings, node):
            found["headings_above"] = min(above, _MOST_HEADINGS)
            found |= _says_in_heading(outline.text(outline.headings[above - 1], 80))
        return found

    def is_labelled_as_teaser(self, node: int) -> bool:
        """Return True if the short text right before an element says "latest" or the like."""
        outline = self._outline
        earlier = range(node - 1, max(node - _LABEL_REACH, 0), -1)
        before = next((n for n in earlier if outline.end[n] <= node and outline.text_amount[n]), 0)
        is_label = before and outline.text_amount[before] <= _LONGEST_LABEL
        return bool(is_label and words.TEASER.search(outline.text(before)))

    def _surroundings_of(self, node: int) -> tuple[int, dict[str, int]]:
        """Return an element's depth, and that of the nearest one of each kind around it."""
        outline, unknown = self._outline, []
        while node not in self._surroundings:
            unknown.append(node)
            node = outline.parent[node]
        depth, named_at = self._surroundings[node]
        for inner in reversed(unknown):
            depth += 1
            if kinds := _kinds_named(outline.tag[inner], outline.classes(inner)[:300]):
                named_at = named_at | dict.fromkeys(kinds, depth)
            self._surroundings[inner] = depth, named_at
        return depth, named_at


@lru_cache(maxsize=4096)
def _kinds_named(tag: str, classes: str) -> tuple[str, ...]:
    if tag in ("html", "body"):
        return ()
    said = {tag, *words_of(classes)}
    return tuple(
        f"near_{kind}" for kind, terms in words.SURROUNDINGS.items() if not terms.isdisjoint(said)
    )


@lru_cache(maxsize=256)
def _says_in_heading(text: str) -> Features:
    return {name: 1 for name, pattern in _HEADING_WORDS.items() if pattern.search(text)}
