"""Finding the next page of a list: each kind of hint adds points to a link."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from .._actions.signs import actions_of
from .._page import regions, words
from .._page.layout import Anchor
from .._page.links import lies_below
from .._page.outline import words_of
from .._page.page import Page
from .._page.series import counter, step
from .._page.urls import on_site, site_of, split

ENOUGH = 3
REL_NEXT = 2.5
WORD = 2.5
NEXT_NUMBER = 2.5  # one more than the pager's current number
PLAINLY = 0.5  # a word or a number with nothing else around it
ARROW = 1.5
MARKED = 1.5  # by a class or an image's name
MORE = 1.5
SAME_PATH = 1.5  # the page again with another query, as a cursor makes it
DECLARED = 0.5  # a `<link>` can be nothing but this page's
IN_PAGER = 1.0
NEXT_COUNTER = 3.0
LATER_COUNTER = 1.5
NEXT_IN_URL = 1.0  # some other number in the URL has gone up
EARLIER_COUNTER = -6.0
BACKWARD = -2.0
TO_THE_END = -1.0
OTHER_THING = -2.5  # the next post or picture, not the next page
IN_SIDEBAR = -1.5
AN_ITEM = -3.0
OFFSITE = -2.0

_NUMBER = re.compile(r"(?<![\d.,])\d{1,6}(?![\d.,]\d)")
_BARE_NUMBER = re.compile(r"(?:page)?\W*(\d{1,6})\W*", re.I)
_RANGE = re.compile(r"\W*(\d{1,6}) ?(?:[-–]|to|\.\.) ?\d{1,6}\W*")
_LONGEST_LABEL = 40


def find_next(page: Page, items: Collection[str] = ()) -> str | None:
    """Return the URL of the list's next page, if there is one.

    `items` are the page's targets, which a careless rel=next may point at.
    """
    hints: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for url in page.document.related("next"):
        hints[url]["rel"] = REL_NEXT + DECLARED * (bool(items) and _goes_on_from(page.url, url))
    unlinked_numbers: dict[int, set[int]] = {}
    series = counter(page.url)[0]
    listed = set(items)
    for anchor in page.anchors:
        if anchor.url in listed and not anchor.regions & regions.PAGER:
            continue
        found = dict(_hints(page, anchor, unlinked_numbers))
        if found or counter(anchor.url)[0] == series:
            hints[anchor.url] = found | hints[anchor.url]
            if anchor.regions & regions.PAGER:
                hints[anchor.url]["pager"] = IN_PAGER

    site = site_of(page.url)
    best, best_points = None, ENOUGH - 0.01
    for url, found in hints.items():
        forward = _url_points(page.url, url)
        if forward >= NEXT_COUNTER:  # "previous entries" lead to page 2
            found.pop("back", None)
        points = sum(found.values()) + forward + OFFSITE * (not on_site(url, site))
        is_cursor = forward >= 0 and split(url)[1] == split(page.url)[1] and split(url)[2] != ""
        points += SAME_PATH * (is_cursor and not found.keys().isdisjoint(("rel", "more")))
        points += AN_ITEM * (url in listed and forward < LATER_COUNTER)
        if url != page.url and points > best_points and not actions_of(page).acts(url):
            best, best_points = url, points
    return best


def _goes_on_from(page_url: str, url: str) -> bool:
    """Return True if a URL continues the page's own.

    A post's `<link>` names the next post, whose URL has nothing of this one's.
    """
    return lies_below(url, page_url) or bool(split(url)[2]) or step(page_url, url) is not None


def _url_points(page_url: str, url: str) -> float:
    (series, current), (other_series, number) = counter(page_url), counter(url)
    if series != other_series:
        moved = step(page_url, url)
        if moved is None:
            return NEXT_IN_URL * (number is not None and number > (current or 1))
        return NEXT_IN_URL if moved > 0 else -NEXT_IN_URL
    if number is None or number <= (current or 0):
        return EARLIER_COUNTER
    return NEXT_COUNTER if number == (1 if current is None else current) + 1 else LATER_COUNTER


def _hints(page: Page, anchor: Anchor, cache: dict[int, set[int]]) -> Iterator[tuple[str, float]]:
    outline, node = page.outline, anchor.node
    attributes = outline.attributes(node)
    relations = attributes.get("rel", "").lower().split()
    if outline.text_amount[node] > _LONGEST_LABEL and "next" not in relations:
        return
    labels = [label for label in page.labels(node) if len(label) <= _LONGEST_LABEL]
    said = " | ".join(labels)
    parts = (outline.parent[node], *range(node, min(outline.end[node], node + 4)))
    names = " ".join(outline.classes(part) for part in parts)
    names += " " + " ".join(
        outline.attributes(image).get("src", "").rpartition("/")[2]
        for image in page.within(outline.images, node, 1)
    )

    found = {}
    if "next" in relations:
        found["rel"] = REL_NEXT
    if any(words.NEXT.search(label) and len(label.split()) <= 5 for label in labels):
        found["word"] = WORD + PLAINLY * any(
            words.NEXT.fullmatch(words.PAGE.sub("", text).strip()) for text in labels
        )
    elif labels and words.MORE.match(labels[0]) and len(labels[0].split()) <= 3:
        found["more"] = MORE
    if labels and (arrow := words.ARROW.fullmatch(labels[0])):
        found["arrow"] = ARROW if arrow[1] else ARROW + 0.5  # a double arrow may mean "last"
    if _points_forward(names):
        found["marked"] = MARKED
    number = _BARE_NUMBER.fullmatch(labels[0]) if labels else None
    if number and int(number[1]) - 1 in _current_numbers(page, node, cache):
        found["number"] = NEXT_NUMBER + PLAINLY * _is_row_of_numbers(page, anchor)
    span = _RANGE.fullmatch(labels[0]) if labels else None
    if span and int(span[1]) - 1 in _current_numbers(page, node, cache):
        found["number"] = NEXT_NUMBER + PLAINLY
    if not found:
        return
    yield from found.items()
    if "number" in found:
        return
    if "word" not in found and (words.BACK.search(said) or "prev" in relations):
        yield "back", BACKWARD
    if words.END.search(said) or "last" in relations:
        yield "end", TO_THE_END
    titled = (
        found.keys().isdisjoint(("word", "more"))
        and outline.text_amount[node] > 8
        and not words.BACK.search(said)
    )
    if titled or words.OTHER_THING.search(said):
        yield "other", OTHER_THING
    if anchor.regions & regions.SIDE:
        yield "side", IN_SIDEBAR


def _points_forward(names: str) -> bool:
    said = words_of(names[:500])
    return not words.FORWARD.isdisjoint(said) or any(
        word in words.POINTERS and following == "right" for word, following in pairwise(said)
    )


def _holder(page: Page, node: int) -> int:
    """Return the nearest element around a link that has other text too."""
    outline = page.outline
    holder = outline.parent[node]
    while holder and outline.text_amount[holder] == outline.text_amount[node]:
        holder = outline.parent[holder]
    return holder


def _is_row_of_numbers(page: Page, anchor: Anchor) -> bool:
    """Return True if a link stands in a row of numbers, as in a pager.

    A calendar's week is one too, but that is a table's row or in a sidebar.
    """
    holder = _holder(page, anchor.node)
    if page.outline.tag[holder] == "tr" or anchor.regions & regions.SIDE:
        return False
    return sum(map(str.isalpha, page.outline.text(holder))) <= 20


def _current_numbers(page: Page, node: int, cache: dict[int, set[int]]) -> set[int]:
    """Return the numbers around a numbered link that lead nowhere else: the current page is one."""
    outline, holder = page.outline, _holder(page, node)
    if not holder or outline.text_amount[holder] > 600:
        return set()
    if holder not in cache:
        shown = " ".join(map(str, outline.element(holder).itertext()))
        numbers = {int(number) for number in _NUMBER.findall(shown)}
        for link in page.within(page.anchor_nodes, holder):
            marks = outline.classes(link) + outline.classes(outline.parent[link])
            if page.anchor_at[link].url != page.url and not words.has(words.CURRENT, marks):
                numbers -= {int(number) for number in _NUMBER.findall(outline.text(link))}
        cache[holder] = numbers
    return cache[holder]
