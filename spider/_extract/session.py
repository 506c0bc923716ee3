"""Whether a page is shown to a member or to a guest."""

from enum import Enum, auto
from urllib.parse import unquote

from .._page import words
from .._page.action_words import says_sign_out
from .._page.page import Page

_AT_EACH_END = 200  # controls; an account's stand in the header or the footer
_LONGEST_LABEL = 40


class Visitor(Enum):
    MEMBER = auto()  # the page offers to sign out
    GUEST = auto()  # it only offers to sign in
    UNKNOWN = auto()


def visitor_of(page: Page) -> Visitor:
    """Return whom a page takes its visitor for."""
    outline, texts = page.outline, []
    for tag in ("a", "button", "form", "input"):
        nodes = outline.named(tag)
        for node in {*nodes[:_AT_EACH_END], *nodes[-_AT_EACH_END:]}:
            attributes = outline.attributes(node)
            if attributes.get("type", "").lower() == "hidden":
                continue
            texts += [unquote(attributes.get(name, "")) for name in ("href", "action")]
            texts += ["sign in"] * (attributes.get("type", "").lower() == "password")
            labels = [*page.labels(node), attributes.get("value", "")]
            texts += [label for label in labels if len(label) <= _LONGEST_LABEL]
    if any(map(says_sign_out, texts)):
        return Visitor.MEMBER
    return Visitor.GUEST if any(map(words.SIGN_IN.search, texts)) else Visitor.UNKNOWN
