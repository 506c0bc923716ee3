"""The links and buttons by which a visitor declares an age or accepts terms."""

import re
from functools import lru_cache

from lxml import etree

from .._page import consent_words, regions, words
from .._page.page import Page

_LEVELS, _MOST_LINKS = 5, 6  # of the block around an answer
_LONGEST_TEXT, _LONGEST_LABEL = 20_000, 200
_SHORT_LABEL = 4  # words
_SENTENCE = re.compile(r"[^.!?|。]+\??")
_MOST_CONTROLS, _MOST_PARTS = 60, 200
_BANNERS = words.OVERLAYS | words.terms("cookie cookies banner toast bar")


def is_answer(page: Page, node: int, labels: list[str]) -> bool:
    """Return True if a click on an element declares something, by its words or by those near it.

    "Continue" is harmless alone, and not below "By going on, you confirm that you are 18".
    """
    for label in labels:
        declares, goes_on, names_age = _read(label)
        if declares or (goes_on and names_age):
            return True
        if goes_on or names_age:
            text = _text_around(page, node).replace(label, " ")
            if sets_condition(text) or (names_age and consent_words.AN_AGE.search(text)):
                return True
    return False


@lru_cache(maxsize=4096)
def _read(label: str) -> tuple[bool, bool, bool]:
    """Return whether a label declares, whether it only goes on, and whether it names an age."""
    if len(label) > _LONGEST_LABEL:
        return False, False, False
    agrees = consent_words.AGREES.search(label) and (
        len(label.split()) <= _SHORT_LABEL
        or consent_words.TERMS.search(label)
        or consent_words.COOKIES.search(label)
        or consent_words.GOES_ON.search(label)
    )
    has_read = consent_words.IN_FIRST_PERSON.match(label) and consent_words.TERMS.search(label)
    declares = agrees or has_read or consent_words.DECLARES.search(label)
    return bool(declares), bool(consent_words.GOES_ON.search(label)), _names_age(label)


def _names_age(text: str) -> bool:
    return bool(consent_words.AGE_LIMIT.search(text) or consent_words.AN_AGE.search(text))


def asks_for_consent(page: Page, has_picture: bool) -> bool:
    """Return True if a page with next to no content is a question of age or terms.

    A banner asks too, but the page beside it is the content. Beside a picture, a question of terms
    is about a download or a comment, unless the page's title speaks of it.
    """
    outline = page.outline
    for node, labels in _controls(page):
        if not is_answer(page, node, labels):
            continue
        text = " ".join((_text_around(page, node), *labels))
        is_of_age = _names_age(text)
        if has_picture:
            heading = " ".join((page.document.title, *map(outline.text, outline.named("h1")[:1])))
            is_gate = is_of_age or bool(consent_words.TERMS.search(heading))
            if is_gate and not words.has(_BANNERS, page.names_around(node, _LEVELS)):
                return True
        elif is_of_age:
            return True
        elif not consent_words.COOKIES.search(text):
            in_links = outline.link_amount[0] - page.boilerplate_links
            if 2 * len(text) >= page.content[0] - page.boilerplate_content + in_links:
                return True
    return False


def holds_more_back(page: Page, node: int) -> bool:
    """Return True for an answer amid a page's content that promises more of it."""
    is_aside = page.locate(node)[1] & regions.OUTSIDE_CONTENT
    if is_aside or words.has(_BANNERS, page.names_around(node, _LEVELS)):
        return False
    text = " ".join((page.outline.text(page.outline.parent[node]), *page.labels(node)))
    promises = consent_words.MORE_TO_SEE.search(text) and not consent_words.COOKIES.search(text)
    return bool(promises) and is_answer(page, node, page.labels(node))


def _controls(page: Page) -> list[tuple[int, list[str]]]:
    """Return the first links and buttons of a page's content, each with its labels."""
    found = []
    for node, attributes in sorted(page.document.elements("a", "button", "input")):
        if page.outline.tag[node] != "input":
            labels = page.labels(node)
        elif attributes.get("type", "").lower() in ("submit", "button", "image"):
            labels = [attributes.get("value") or attributes.get("alt", "")]
        else:
            continue
        if not page.locate(node)[1] & (regions.MENU | regions.FOOTER | regions.COMMENT):
            found.append((node, labels))
        if len(found) == _MOST_CONTROLS:
            break
    return found


def _text_around(page: Page, node: int) -> str:
    """Return the text of the largest block around an element that has few other links.

    A footer may set terms for the whole site, and no link above it accepts them.
    """
    outline, block = page.outline, node
    for outer in page.ancestors(outline.parent[node], _LEVELS):
        links = page.count_within(page.anchor_nodes, outer)
        if links > _MOST_LINKS or outline.text_amount[outer] > _LONGEST_TEXT:
            break
        block = outer
    parts = range(block + 1, min(outline.end[block], block + _MOST_PARTS))
    own_regions = page.locate(block)[1]
    footers = {
        outline.element(n) for n in parts if page.locate(n)[1] & ~own_regions & regions.FOOTER
    }
    top, pieces = outline.element(block), []
    walk = etree.iterwalk(top, events=("start", "end"))
    for event, element in walk:
        if event == "end":
            pieces.append("" if element is top else element.tail or "")
        elif element in footers or element.tag in ("script", "style"):
            walk.skip_subtree()
        else:
            pieces.append(element.text or "")
    return " ".join(" ".join(pieces).split())


def sets_condition(text: str) -> bool:
    """Return True if a text speaks of the visitor's age, or of agreeing to terms."""
    return bool(consent_words.AGE_LIMIT.search(text)) or any(
        (consent_words.TERMS.search(sentence) and consent_words.AGREEING.search(sentence))
        or (consent_words.AN_AGE.search(sentence) and consent_words.TO_THE_VISITOR.search(sentence))
        for sentence in _SENTENCE.findall(text)
    )
