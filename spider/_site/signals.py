"""The chance that a doubtful link or picture belongs to the gallery, before a look and after.

Each signal has a leaning, whose sign the fit may not overturn. weights.py holds the fitted weights.
"""

from collections.abc import Callable
from math import exp
from typing import NamedTuple

from .._judgement.doubts import Doubt, Facts
from .weights import WEIGHTS

LINK, PAGE, PICTURE, FILE = "link", "page", "picture", "file"
WORTH_A_LOOK, IN_DOUBT, LIKELY = 0.025, 0.3, 0.5
_AT_BEST = {"gallery_folder": 1.0, "on_this_page_alone": 1.0, "link_is_dead": 1.0}
FOR, AGAINST, EITHER = 1, -1, 0
DECISIVE = 5  # so rare that the sites alone could not tell the fit how much it says


class Known:
    """Facts as attributes. One that is not given is 0."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts

    def __getattr__(self, name: str) -> float:
        return self._facts.get(name, 0)


class Signal(NamedTuple):
    leaning: int
    value: Callable[[Known], float]


_LINK = {
    "bias": Signal(EITHER, lambda f: 1),
    "the page's reading proposes it": Signal(FOR, lambda f: f.proposed),
    "it stands on the start page": Signal(FOR, lambda f: f.from_start),
    "its page has little else": Signal(
        FOR, lambda f: f.from_start * (not f.on_later_page) * (f.page_pictures + f.page_links < 1.7)
    ),
    "its page is a site's home": Signal(FOR, lambda f: f.from_start * f.page_is_home),
    "its page has a list already": Signal(
        AGAINST, lambda f: min(f.page_links, 2) * (not f.like_items)
    ),
    "it stands on an item's page": Signal(
        AGAINST,
        lambda f: f.page_is_item * (not (f.from_start or f.from_short_list or f.in_sequence)),
    ),
    "it lies below its page": Signal(FOR, lambda f: f.below),
    "it leads sideways from an album": Signal(
        AGAINST, lambda f: (f.depth > 0) * (not (f.below or f.numbered or f.extends_name))
    ),
    "it leads up": Signal(AGAINST, lambda f: max(f.above, f.says_up)),
    "it lies in the page's folder": Signal(FOR, lambda f: f.in_folder),
    "its name begins as the page's does": Signal(
        FOR, lambda f: max(f.shared_name * (not f.menu), f.extends_name)
    ),
    "it is the page's name with a number": Signal(FOR, lambda f: f.numbered * (not f.by_thumbnail)),
    "it points onward": Signal(
        FOR, lambda f: f.onward * (f.from_start or f.in_sequence or f.from_short_list)
    ),
    "it turns a strip's page": Signal(
        FOR,
        lambda f: (
            max(f.onward, f.backward, f.next_number)
            * (f.in_sequence or f.from_short_list)
            * (not f.page_links)
        ),
    ),
    "it is like the page's items": Signal(FOR, lambda f: f.like_items),
    "it names pictures": Signal(FOR, lambda f: max(f.says_gallery, f.url_names_gallery)),
    "it offers all, or a count": Signal(FOR, lambda f: f.says_all),
    "it stands in an item's record": Signal(FOR, lambda f: f.in_record * f.from_start),
    "its neighbours were taken": Signal(FOR, lambda f: f.cluster_taken),
    "it names a tool or another view": Signal(AGAINST, lambda f: max(f.utility, f.nofollow)),
    "it is the page with another query": Signal(AGAINST, lambda f: f.same_path),
    "it stands in a menu": Signal(AGAINST, lambda f: max(f.menu, f.header) * (not f.page_is_home)),
    "it stands at the page's edge": Signal(
        AGAINST, lambda f: max(f.footer, f.side, f.ad, f.comment)
    ),
    "it is plain chrome around a list": Signal(
        AGAINST,
        lambda f: (
            max(f.menu, f.header, f.footer, f.side)
            * (f.page_pictures + f.page_links > 1.3 or f.page_is_item)
            * (not (f.numbered or f.below * (not f.page_is_home) or f.says_gallery or f.onward))
        ),
    ),
    "it stands beside a link home": Signal(
        AGAINST, lambda f: f.cluster_has_home * (not f.page_is_home)
    ),
    "it is this list's sibling in a menu": Signal(
        AGAINST,
        lambda f: (
            f.cluster_has_page
            * (f.page_pictures + f.page_links > 1.3)
            * (not (f.numeral or f.onward or f.below))
        ),
    ),
    "it stands on many pages": Signal(AGAINST, lambda f: f.on_pages),
}
_PAGE = _LINK | {
    "its page has pictures of its own": Signal(
        AGAINST,
        lambda f: min(f.page_pictures, 3) * (not (f.numbered or f.onward or f.extends_name)),
    ),
    "it stands in the header": Signal(AGAINST, lambda f: f.header),
    "the page has new pictures": Signal(FOR, lambda f: f.new_pictures),
    "the page pages through our items": Signal(DECISIVE, lambda f: f.is_whole_list * f.says_all),
    "the page has several": Signal(FOR, lambda f: max(f.new_pictures, f.new_tiles) > 1.3),
    "the page has no new picture": Signal(AGAINST, lambda f: not f.has_news),
    "the page's breadcrumbs pass ours by": Signal(
        -DECISIVE, lambda f: f.is_elsewhere * (not (f.onward or f.backward or f.same_list))
    ),
    "the page has new thumbnails": Signal(FOR, lambda f: f.new_tiles),
    "they are filed with ours": Signal(FOR, lambda f: f.same_folder),
    "the page has our title": Signal(FOR, lambda f: f.same_title),
    "the page is like ours, with other pictures": Signal(
        FOR, lambda f: f.same_title * f.same_template * f.same_folder * (f.new_pictures > 1)
    ),
    "the page has our heading": Signal(FOR, lambda f: f.same_heading * f.same_title),
    "the page has our template": Signal(FOR, lambda f: f.same_template),
    "the page has our items and more": Signal(FOR, lambda f: f.repeats_items * f.from_start),
    "the page's breadcrumbs pass through ours": Signal(
        DECISIVE, lambda f: f.is_below_us * (not (f.page_is_home or f.above))
    ),
    "the page lists ours as an item": Signal(AGAINST, lambda f: f.lists_us),
}
_PICTURE = {
    "bias": Signal(EITHER, lambda f: 1),
    "the page's reading proposes it": Signal(FOR, lambda f: f.proposed),
    "its markup is a picture's": Signal(FOR, lambda f: f.points / 3),
    "it is one of several": Signal(FOR, lambda f: min(f.cluster_size, 2)),
    "it is filed with the gallery's": Signal(FOR, lambda f: f.gallery_folder),
    "it is filed with the page's": Signal(FOR, lambda f: f.page_folder),
    "its page has little else": Signal(FOR, lambda f: f.page_pictures + f.page_links < 1),
    "it stands on an album's or item's page": Signal(FOR, lambda f: not f.from_start),
    "its page is a site's home": Signal(AGAINST, lambda f: f.page_is_home * f.from_start),
    "it stands on many pages": Signal(AGAINST, lambda f: f.on_pages),
    "it stands on this page alone": Signal(FOR, lambda f: f.on_this_page_alone),
    "it stands in the chrome": Signal(
        AGAINST, lambda f: max(f.menu, f.header, f.footer, f.ad, f.pager, f.comment)
    ),
    "it is a backdrop or a drawing": Signal(AGAINST, lambda f: max(f.backdrop, f.drawing)),
    "it is on another site": Signal(AGAINST, lambda f: f.offsite * (not f.gallery_folder)),
    "it stands by itself on the start page": Signal(
        AGAINST,
        lambda f: f.from_start * (f.cluster_size < 1.2) * (f.page_pictures + f.page_links > 2),
    ),
    "it links to a page": Signal(
        AGAINST, lambda f: f.links_to_page * (not (f.link_is_dead or f.shares_link))
    ),
    "its item is stored": Signal(AGAINST, lambda f: max(f.link_is_item, f.link_is_album)),
    "its item's page gave nothing": Signal(FOR, lambda f: f.link_is_dead * (not f.links_offsite)),
}
_FILE = _PICTURE | {
    "it is large": Signal(FOR, lambda f: f.size),
    "it is smaller than the gallery's": Signal(AGAINST, lambda f: f.smaller * (f.size < 1)),
    "it is all that is left of its item, and no thumbnail": Signal(
        DECISIVE, lambda f: f.link_is_dead * (not f.links_offsite) * (f.size > 0.4)
    ),
    "it is shaped as a banner": Signal(AGAINST, lambda f: f.strip),
    "it has no size in pixels": Signal(AGAINST, lambda f: f.unmeasured),
}
SIGNALS = {LINK: _LINK, PAGE: _PAGE, PICTURE: _PICTURE, FILE: _FILE}


def chance(question: str, facts: Facts, url: str) -> float:
    known, weights = Known(facts), WEIGHTS[question]
    points = sum(
        weights[reason] * signal.value(known) for reason, signal in SIGNALS[question].items()
    )
    return 1 / (1 + exp(-points))


def may_be_worth_a_look(doubt: Doubt) -> bool:
    """Should the site's evidence all speak for it."""
    if doubt.facts.get("proposed") or doubt.facts.get("asked_for"):
        return True
    question = PICTURE if doubt.target.copies else LINK
    return chance(question, doubt.facts | _AT_BEST, doubt.target.url) >= WORTH_A_LOOK
