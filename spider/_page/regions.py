"""The parts of a page, as flags."""

from . import words

MENU, HEADER, FOOTER, SIDE, AD, PAGER, SLIDER, BYLINE, COMMENT, ITEM, TITLE, MAIN = (
    1 << bit for bit in range(12)
)
BOILERPLATE = MENU | HEADER | FOOTER | SIDE | AD
OUTSIDE_CONTENT = BOILERPLATE | COMMENT
PERIPHERY = BOILERPLATE | SLIDER | PAGER | COMMENT

_WORDS = {
    MENU: words.MENU,
    HEADER: words.HEADER,
    FOOTER: words.FOOTER,
    SIDE: words.SIDE,
    AD: words.AD,
    PAGER: words.PAGER,
    SLIDER: words.SLIDER,
    BYLINE: words.BYLINE,
    COMMENT: words.COMMENT,
    ITEM: words.ITEM,
    TITLE: words.TITLE,
    MAIN: words.MAIN,
}
OF_WORD = {word: region for region, terms in _WORDS.items() for word in terms}
OF_TAG = {
    **{tag: OF_WORD[tag] for tag in ("nav", "header", "footer", "aside", "article", "figure")},
    **{f"h{level}": TITLE for level in range(1, 7)},
    "main": MAIN,
    "time": BYLINE,
}
