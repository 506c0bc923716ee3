"""Every signal of the ranking: its weight, its reason and its formula.

`python -m benchmarks.fit` writes the weights. LISTS ranks a page's lists against each other.
PRESENCE then gives the log-odds that the best of them is what the page is about. Most of a
tally's fields are shares of the list's links, from 0 to 1; tally.pyi explains them.
"""

from collections.abc import Callable
from math import log, log1p, sqrt
from typing import Any, NamedTuple

from ..._page import words


class Signal(NamedTuple):
    weight: float
    reason: str
    value: Callable[..., float]


def _between(least: float, value: float, most: float) -> float:
    return min(max(value, least), most)


# fmt: off
LISTS = {
    # The items
    "picture":   Signal(+2.58, "links lead to picture files", lambda t: t.picture),
    "title":     Signal(+1.91, "links are headings or titles", lambda t: t.title),
    "worded":    Signal(+1.32, "links have a picture or a full title", lambda t: t.worded),
    "text":      Signal(+1.03, "much link text", lambda t: log1p(min(t.link_text, 1000) / 50)),
    "rich":      Signal(+1.77, "records hold more than a link", lambda t: t.rich),
    "lead":      Signal(+1.48, "each is the most prominent link of its record", lambda t: t.lead),
    "first":     Signal(+1.81, "each is the first link of its record", lambda t: t.first),
    "outranked": Signal(-1.46, "another link is the title of each record", lambda t: t.outranked),
    "variants":  Signal(-1.32, "links are variants of fewer pages", lambda t: t.variants),
    "nofollow":  Signal(-1.02, "links are marked nofollow", lambda t: t.wordy * t.nofollow),
    "numeric":   Signal(-1.09, "links are bare numbers", lambda t: t.wordy * t.numeric),
    "same_text": Signal(-1.91, "links share one label", lambda t: t.wordy * t.same_text),
    "in_prose":  Signal(-1.32, "links sit in running text", lambda t: t.in_prose),
    # Their share of the page
    "share":     Signal(+1.35, "records fill the body of the page", lambda t: t.of_body),
    "content":   Signal(+1.52, "records hold the page's text and pictures",
                        lambda t: sqrt(t.of_content)),
    "paged":     Signal(+2.94, "a pager belongs to the list", lambda t: t.paged),
    "early":     Signal(-1.47, "the list ends before the page's heading", lambda t: t.is_early),
    # What the markup calls their place
    "item":      Signal(+1.89, "marked as items", lambda t: t.item),
    "main":      Signal(+1.44, "in the main content", lambda t: t.main),
    "chrome":    Signal(-1.38, "in the site's chrome", lambda t: t.chrome),
    "header":    Signal(-1.69, "in a header or footer", lambda t: t.header),
    "side":      Signal(-1.94, "in a sidebar", lambda t: t.side),
    "ad":        Signal(-1.18, "marked as advertising", lambda t: t.ad),
    "slider":    Signal(-3.29, "in a slider", lambda t: t.slider),
    "pager":     Signal(-1.34, "in a pager", lambda t: t.pager),
    "byline":    Signal(-1.73, "in a byline or on a button", lambda t: t.byline),
    "comment":   Signal(-1.01, "in comments", lambda t: t.comment),
    # Their URLs
    "specific":  Signal(+1.73, "URLs hold an id or a title", lambda t: t.specific),
    "below":     Signal(+1.51, "URLs lie below the page's folder", lambda t: t.below),
    "offsite":   Signal(-1.55, "links leave the site", lambda t: t.offsite),
    "utility":   Signal(-1.87, "URLs name tags, users or tools", lambda t: t.utility),
    "people":    Signal(-1.00, "links are the authors or tags of records",
                        lambda t: t.utility * t.byline),
    "peer":      Signal(-1.18, "URLs look like the page's own", lambda t: t.peer),
    "jump":      Signal(-1.18, "links jump into a page", lambda t: t.jump),
}

# Of the best list's tally, and of the page's type.
PRESENCE = {
    "bias":        Signal(-2.52, "", lambda t, p: 1),
    "best":        Signal(+0.31, "the best list is a good one", lambda t, p: t.score),
    "size":        Signal(+0.67, "many links", lambda t, p: log(min(t.count, 40))),
    "picture":     Signal(+1.74, "links lead to picture files", lambda t, p: t.picture),
    "share":       Signal(+0.81, "records fill the body of the page", lambda t, p: t.of_body),
    "paged":       Signal(+1.23, "a pager belongs to the list", lambda t, p: t.paged),
    "prices":      Signal(+1.15, "records have prices", lambda t, p: t.prices),
    "article":     Signal(-0.58, "paragraphs outside the list suggest an article",
                          lambda t, p: log1p(t.paragraphs)),
    "late":        Signal(-0.36, "much content stands between the heading and the list",
                          lambda t, p: log1p(t.lead_in / 300)),
    "busy":        Signal(-1.47, "among many other links, some look like a list by chance",
                          lambda t, p: log(_between(1, t.other_links / 25, 3))),
    "peer":        Signal(-1.51, "URLs look like the page's own", lambda t, p: t.peer),
    "offsite":     Signal(-1.05, "links leave the site", lambda t, p: t.offsite),
    "in_prose":    Signal(-1.45, "links sit in running text", lambda t, p: t.in_prose),
    "utility":     Signal(-3.27, "URLs name tags, users or tools", lambda t, p: t.utility),
    "aside":       Signal(-0.01, "the list is in a sidebar", lambda t, p: t.side),
    "ad":          Signal(-1.69, "the list is marked as advertising", lambda t, p: t.ad),
    "same_path":   Signal(-1.28, "links lead to this page again", lambda t, p: t.same_path),
    "essays":      Signal(-1.37, "records are long texts, as a thread's posts are",
                          lambda t, p: log(_between(1, t.record_size / 300, 4)) * (1 - t.title)),
    "og_product":  Signal(-0.96, "Open Graph calls the page a product",
                          lambda t, p: "product" in p.open_graph and "group" not in p.open_graph),
    "ld_article":  Signal(-1.28, "JSON-LD calls the page an article or a thread",
                          lambda t, p: bool(words.ARTICLE_TYPES & p.linked_data)),
    "ld_product":  Signal(-1.32, "JSON-LD calls the page a product",
                          lambda t, p: "product" in p.linked_data
                          and not words.LIST_TYPES & p.linked_data),
    "list_url":    Signal(+1.91, "the URL names a category or a collection",
                          lambda t, p: bool(words.LIST_FOLDERS & p.folders)),
    "list_name":   Signal(+0.49, "the URL ends in a list's name",
                          lambda t, p: len(p.last_name) < 3
                          and not words.LIST_NAMES.isdisjoint(p.last_name)),
    "item_url":    Signal(-1.57, "the URL names a product, a post or a thread",
                          lambda t, p: bool(words.ITEM_FOLDERS & p.folders)
                          and not words.LIST_FOLDERS & p.folders),
    "title_url":   Signal(-2.13, "the URL ends in a title",
                          lambda t, p: _between(0, len(p.last_name) - 2, 4) / 4),
    "item_body":   Signal(-1.01, "the body's classes call it a single item",
                          lambda t, p: bool(words.ITEM_CLASSES & p.body_classes)),
    "next_link":   Signal(+0.98, "the page has a next one", lambda t, p: p.has_next_link),
    "sorting":     Signal(+2.68, "the page can be sorted", lambda t, p: p.has_sorting),
}

# For the `url` strategy, which has no markup. by_url.py takes the shares.
URL = {
    "bias":      Signal(-1.87, "", lambda t: 1),
    "size":      Signal(+1.63, "many links", lambda t: log(min(t.count, 30))),
    "crowd":     Signal(-1.53, "more links than a page of items has",
                        lambda t: log(_between(1, t.count / 50, 3))),
    "picture":   Signal(+1.00, "links lead to picture files", lambda t: t.picture),
    "numbered":  Signal(+1.87, "URLs hold an id", lambda t: t.numbered),
    "words":     Signal(+3.17, "URLs hold a title", lambda t: t.words),
    "below":     Signal(+0.93, "URLs lie below the page's folder", lambda t: t.below),
    "twice":     Signal(+2.00, "links come twice, as picture and title", lambda t: t.twice),
    "central":   Signal(+0.64, "links lie in the middle of the page", lambda t: t.central),
    "spread":    Signal(+1.39, "links span much of the page", lambda t: t.spread),
    "regular":   Signal(+0.59, "links come at even steps", lambda t: t.regular),
    "spaced":    Signal(+1.00, "other links stand between them, as in records", lambda t: t.spaced),
    "elsewhere": Signal(-0.89, "the links also stand elsewhere on the page", lambda t: t.elsewhere),
    "offsite":   Signal(-2.61, "links leave the site", lambda t: t.offsite),
    "utility":   Signal(-3.04, "URLs name tags, users or tools", lambda t: t.utility),
    "peer":      Signal(-0.98, "URLs look like the page's own", lambda t: t.peer),
    "same_path": Signal(-0.50, "links differ from the page by a query", lambda t: t.same_path),
    "dated":     Signal(-2.04, "URLs are dates, as in an archive", lambda t: t.dated),
}
# fmt: on


def weigh(signals: dict[str, Signal], *facts: Any) -> float:
    return sum([weight * value(*facts) for weight, _, value in signals.values()])


def points_of(signals: dict[str, Signal], *facts: Any) -> dict[str, float]:
    """By reason."""
    return {reason: weight * value(*facts) for weight, reason, value in signals.values() if reason}
