"""What a page says of its place in the site: the pages above it, and its neighbours."""

from .._page import links, regions, words
from .._page.outline import words_of
from .._page.page import Page
from .._page.urls import stem_of

_CRUMB_MARKS = (">", "»", "›", "→", "/", "\\", "::")
_LONGEST_LABEL = 40


def direction_of(page: Page, node: int) -> int:
    """Return 1 if a link's words, arrow or picture point onward, -1 if back, and else 0."""
    labels = [label for label in page.labels(node) if len(label) <= _LONGEST_LABEL]
    labels += page.outline.attributes(node).get("rel", "").split()
    names = [words_of(text) for text in (stem_of(f"//x/{page.first_picture(node)}"), *labels)]
    said = {word for name in names if words.ARROW_NAMES.issuperset(name) for word in name}
    if said & words.BACKWARD_NAMES or any(map(_says_previous, labels)):
        return -1
    return int(bool(said & words.ONWARD_NAMES or any(map(_says_next, labels))))


def is_breadcrumb(page: Page, node: int, url: str) -> bool:
    """Return True if a link stands in a trail of the pages above this one."""
    outline, (place, region) = page.outline, page.locate(node)
    if not 0 < outline.text_amount[node] <= 2 * _LONGEST_LABEL:
        return False
    if region & regions.MENU and words.has(words.BREADCRUMBS, str(place[-5:])):
        return True
    element = outline.element(node)
    after, following = (element.tail or "").strip(), element.getnext()
    if not after and following is not None and following.tag == "span":
        after = (following.text or "").strip()
    marks = (*_CRUMB_MARKS, "|") if region & regions.TITLE else _CRUMB_MARKS
    return after.startswith(marks) and not links.lies_below(url, page.url)


def is_marked_current(page: Page, node: int) -> bool:
    """Return True if a menu marks a link as the section that this page is in."""
    if page.outline.attributes(node).get("aria-current", "false") != "false":
        return True
    return words.has(words.CURRENT, page.names_around(node, 2))


def _says_next(label: str) -> bool:
    """Return True for "Next: Dawn", but not for a title that only begins with such a word."""
    words_before_break = label.partition(":")[0].split()
    is_short = len(words_before_break) <= 3 and words.NEXT.match(label.lstrip("[(<«› "))
    return bool(is_short or words.ARROW.fullmatch(label))


def _says_previous(label: str) -> bool:
    return len(label.split()) <= 3 and bool(
        words.PREVIOUS.match(label.lstrip("[(<«‹← ")) or words.BACK_ARROW.fullmatch(label)
    )
