"""Every feature of the ranking: its weight, its reason and its formula.

`python -m training.main_list` writes the weights. LISTS ranks a page's lists against each other.
PRESENCE then gives the log-odds that the best of them is what the page is about. Most of a
tally's fields are shares of the list's links, from 0 to 1; tally.pyi explains them.
"""

from collections.abc import Callable
from math import log, log1p, sqrt
from typing import Any, NamedTuple

from ..._page import words


class Weight(NamedTuple):
    weight: float
    reason: str
    value: Callable[..., float]


def _between(least: float, value: float, most: float) -> float:
    return min(max(value, least), most)


# fmt: off
LISTS = {
    # The items
    "picture":   Weight(+2.64, "links lead to picture files", lambda t: t.picture),
    "title":     Weight(+1.97, "links are headings or titles", lambda t: t.title),
    "worded":    Weight(+1.32, "links have a picture or a full title", lambda t: t.worded),
    "text":      Weight(+0.92, "much link text", lambda t: log1p(min(t.link_text, 1000) / 50)),
    "rich":      Weight(+1.82, "records hold more than a link", lambda t: t.rich),
    "lead":      Weight(+1.52, "each is the most prominent link of its record", lambda t: t.lead),
    "first":     Weight(+1.77, "each is the first link of its record", lambda t: t.first),
    "outranked": Weight(-1.58, "another link is the title of each record", lambda t: t.outranked),
    "variants":  Weight(-1.35, "links are variants of fewer pages", lambda t: t.variants),
    "nofollow":  Weight(-1.03, "links are marked nofollow", lambda t: t.wordy * t.nofollow),
    "numeric":   Weight(-1.14, "links are bare numbers", lambda t: t.wordy * t.numeric),
    "same_text": Weight(-1.97, "links share one label", lambda t: t.wordy * t.same_text),
    "in_prose":  Weight(-1.38, "links sit in running text", lambda t: t.in_prose),
    # Their share of the page
    "share":     Weight(+1.39, "records fill the body of the page", lambda t: t.of_body),
    "content":   Weight(+1.19, "records hold the page's text and pictures",
                        lambda t: sqrt(t.of_content)),
    "paged":     Weight(+3.04, "a pager belongs to the list", lambda t: t.paged),
    "early":     Weight(-1.53, "the list ends before the page's heading", lambda t: t.is_early),
    # What the markup calls their place
    "item":      Weight(+2.06, "marked as items", lambda t: t.item),
    "main":      Weight(+1.51, "in the main content", lambda t: t.main),
    "chrome":    Weight(-1.50, "in the site's chrome", lambda t: t.chrome),
    "header":    Weight(-1.85, "in a header or footer", lambda t: t.header),
    "side":      Weight(-2.03, "in a sidebar", lambda t: t.side),
    "ad":        Weight(-1.15, "marked as advertising", lambda t: t.ad),
    "slider":    Weight(-3.72, "in a slider", lambda t: t.slider),
    "pager":     Weight(-1.48, "in a pager", lambda t: t.pager),
    "byline":    Weight(-1.98, "in a byline or on a button", lambda t: t.byline),
    "comment":   Weight(-1.01, "in comments", lambda t: t.comment),
    # Their URLs
    "specific":  Weight(+1.88, "URLs hold an id or a title", lambda t: t.specific),
    "below":     Weight(+1.57, "URLs lie below the page's folder", lambda t: t.below),
    "offsite":   Weight(-1.56, "links leave the site", lambda t: t.offsite),
    "utility":   Weight(-2.10, "URLs name tags, users or tools", lambda t: t.utility),
    "people":    Weight(-1.00, "links are the authors or tags of records",
                        lambda t: t.utility * t.byline),
    "peer":      Weight(-1.26, "URLs look like the page's own", lambda t: t.peer),
    "jump":      Weight(-1.24, "links jump into a page", lambda t: t.jump),
}

# Of the best list's tally, and of the page's type.
PRESENCE = {
    "bias":        Weight(-4.02, "", lambda t, p: 1),
    "best":        Weight(+0.28, "the best list is a good one", lambda t, p: t.score),
    "size":        Weight(+0.85, "many links", lambda t, p: log(min(t.count, 40))),
    "picture":     Weight(+0.46, "links lead to picture files", lambda t, p: t.picture),
    "share":       Weight(+1.23, "records fill the body of the page", lambda t, p: t.of_body),
    "paged":       Weight(+1.22, "a pager belongs to the list", lambda t, p: t.paged),
    "prices":      Weight(+1.21, "records have prices", lambda t, p: t.prices),
    "article":     Weight(-0.41, "paragraphs outside the list suggest an article",
                          lambda t, p: log1p(t.paragraphs)),
    "late":        Weight(-0.22, "much content stands between the heading and the list",
                          lambda t, p: log1p(t.lead_in / 300)),
    "busy":        Weight(-0.66, "among many other links, some look like a list by chance",
                          lambda t, p: log(_between(1, t.other_links / 25, 3))),
    "peer":        Weight(-2.24, "URLs look like the page's own", lambda t, p: t.peer),
    "offsite":     Weight(-1.18, "links leave the site", lambda t, p: t.offsite),
    "in_prose":    Weight(-1.53, "links sit in running text", lambda t, p: t.in_prose),
    "utility":     Weight(-3.29, "URLs name tags, users or tools", lambda t, p: t.utility),
    "aside":       Weight(-0.01, "the list is in a sidebar", lambda t, p: t.side),
    "ad":          Weight(-2.20, "the list is marked as advertising", lambda t, p: t.ad),
    "same_path":   Weight(-0.88, "links lead to this page again", lambda t, p: t.same_path),
    "essays":      Weight(-0.88, "records are long texts, as a thread's posts are",
                          lambda t, p: log(_between(1, t.record_size / 300, 4)) * (1 - t.title)),
    "og_product":  Weight(-0.99, "Open Graph calls the page a product",
                          lambda t, p: "product" in p.open_graph and "group" not in p.open_graph),
    "ld_article":  Weight(-1.11, "JSON-LD calls the page an article or a thread",
                          lambda t, p: bool(words.ARTICLE_TYPES & p.linked_data)),
    "ld_product":  Weight(-1.22, "JSON-LD calls the page a product",
                          lambda t, p: "product" in p.linked_data
                          and not words.LIST_TYPES & p.linked_data),
    "list_url":    Weight(+1.33, "the URL names a category or a collection",
                          lambda t, p: bool(words.LIST_FOLDERS & p.folders)),
    "list_name":   Weight(+0.69, "the URL ends in a list's name",
                          lambda t, p: len(p.last_name) < 3
                          and not words.LIST_NAMES.isdisjoint(p.last_name)),
    "item_url":    Weight(-1.35, "the URL names a product, a post or a thread",
                          lambda t, p: bool(words.ITEM_FOLDERS & p.folders)
                          and not words.LIST_FOLDERS & p.folders),
    "title_url":   Weight(-1.80, "the URL ends in a title",
                          lambda t, p: _between(0, len(p.last_name) - 2, 4) / 4),
    "item_body":   Weight(-0.98, "the body's classes call it a single item",
                          lambda t, p: bool(words.ITEM_CLASSES & p.body_classes)),
    "numbered":    Weight(-2.53, "the URL names one picture or item", lambda t, p: p.names_item),
    "about":       Weight(-2.27, "the URL names a page about the site itself",
                          lambda t, p: not words.ABOUT_NAMES.isdisjoint(p.last_name[:1])),
    "bare":        Weight(+2.21, "the page has little else",
                          lambda t, p: 1 - min(log1p(p.body_amount) / 10, 1)),
    "early":       Weight(-1.66, "the list ends before the page's heading",
                          lambda t, p: t.is_early),
    "arrows":      Weight(-1.33, "links lead to the next and the previous page",
                          lambda t, p: t.arrows),
    "nofollow":    Weight(-1.70, "links are marked nofollow", lambda t, p: t.nofollow),
    "next_link":   Weight(+0.83, "the page has a next one", lambda t, p: p.has_next_link),
    "sorting":     Weight(+2.61, "the page can be sorted", lambda t, p: p.has_sorting),
}

# For the `url` strategy, which has no markup. by_url.py takes the shares.
URL = {
    "bias":      Weight(-1.87, "", lambda t: 1),
    "size":      Weight(+1.63, "many links", lambda t: log(min(t.count, 30))),
    "crowd":     Weight(-1.53, "more links than a page of items has",
                        lambda t: log(_between(1, t.count / 50, 3))),
    "picture":   Weight(+1.00, "links lead to picture files", lambda t: t.picture),
    "numbered":  Weight(+1.87, "URLs hold an id", lambda t: t.numbered),
    "words":     Weight(+3.17, "URLs hold a title", lambda t: t.words),
    "below":     Weight(+0.93, "URLs lie below the page's folder", lambda t: t.below),
    "twice":     Weight(+2.00, "links come twice, as picture and title", lambda t: t.twice),
    "central":   Weight(+0.64, "links lie in the middle of the page", lambda t: t.central),
    "spread":    Weight(+1.39, "links span much of the page", lambda t: t.spread),
    "regular":   Weight(+0.59, "links come at even steps", lambda t: t.regular),
    "spaced":    Weight(+1.00, "other links stand between them, as in records", lambda t: t.spaced),
    "elsewhere": Weight(-0.89, "the links also stand elsewhere on the page", lambda t: t.elsewhere),
    "offsite":   Weight(-2.61, "links leave the site", lambda t: t.offsite),
    "utility":   Weight(-3.04, "URLs name tags, users or tools", lambda t: t.utility),
    "peer":      Weight(-0.98, "URLs look like the page's own", lambda t: t.peer),
    "same_path": Weight(-0.50, "links differ from the page by a query", lambda t: t.same_path),
    "dated":     Weight(-2.04, "URLs are dates, as in an archive", lambda t: t.dated),
}
# fmt: on


def weigh(features: dict[str, Weight], *facts: Any) -> float:
    return sum([weight * value(*facts) for weight, _, value in features.values()])


def points_of(features: dict[str, Weight], *facts: Any) -> dict[str, float]:
    """Return the points that each feature gives, by its reason."""
    return {reason: weight * value(*facts) for weight, reason, value in features.values() if reason}
