"""Every signal of the ranking, and its weight.

A list's score is the sum of its signals times their weights; below 0 it is no main list. Most
signals are shares from 0 to 1. `prior` is what we expected of a signal, and `weight` is what
`python -m benchmarks.fit` made of it, held to between half and twice the prior.
"""

from typing import NamedTuple


class Signal(NamedTuple):
    prior: float
    weight: float
    reason: str


# fmt: off
AUTO = {
    "bias":      Signal(-8.0, -7.41, ""),
    # The items
    "size":      Signal(+0.7, +0.35, "many links"),
    "single":    Signal(-0.5, -0.25, "a single link"),
    "thumbnail": Signal(+1.0, +0.50, "links wrap thumbnails"),
    "grid":      Signal(+1.0, +0.50, "a large grid of thumbnails"),
    "beside":    Signal(+0.5, +0.25, "each record has its own picture"),
    "picture":   Signal(+1.0, +1.33, "links lead to picture files"),
    "pictures":  Signal(+0.6, +0.30, "many picture files"),
    "title":     Signal(+1.0, +0.99, "links are headings or titles"),
    "worded":    Signal(+1.5, +1.09, "links have a picture or a full title"),
    "text":      Signal(+0.4, +0.30, "much link text"),
    "run":       Signal(+1.0, +0.50, "a long run of like items in the body"),
    "rich":      Signal(+1.0, +0.88, "records hold more than a link"),
    "lead":      Signal(+1.0, +0.93, "each is the most prominent link of its record"),
    "first":     Signal(+1.0, +2.00, "each is the first link of its record"),
    "outranked": Signal(-1.5, -2.16, "another link is the title of each record"),
    "nofollow":  Signal(-1.0, -1.04, "links are marked nofollow"),
    "numeric":   Signal(-1.5, -1.43, "links are bare numbers"),
    "same_text": Signal(-1.5, -1.68, "links share one label"),
    "in_prose":  Signal(-1.5, -1.64, "links sit in running text"),
    "repeats":   Signal(-1.0, -0.89, "records repeat the same links"),
    "elsewhere": Signal(-0.7, -1.40, "the links also stand elsewhere on the page"),
    # Their share of the page
    "share":     Signal(+2.0, +1.18, "records fill the body of the page"),
    "dominant":  Signal(+0.6, +0.30, "records hold most of the body's links"),
    "content":   Signal(+1.0, +0.95, "records hold the page's text and pictures"),
    "paged":     Signal(+1.0, +1.49, "a pager belongs to the list"),
    "rest":      Signal(-0.3, -0.35, "much content lies outside the list"),
    "article":   Signal(-0.6, -0.79, "paragraphs outside the list suggest an article"),
    "busy":      Signal(-1.5, -2.33, "among many other links, some look like a list by chance"),
    "leaf":      Signal(-1.0, -0.77, "the page's own URL looks like an article's"),
    # What the markup calls their place
    "item":      Signal(+1.0, +1.49, "marked as items"),
    "main":      Signal(+0.5, +0.80, "in the main content"),
    "chrome":    Signal(-1.5, -1.42, "in the site's chrome"),
    "menu":      Signal(-1.0, -0.80, "in a menu"),
    "header":    Signal(-1.0, -1.87, "in a header or footer"),
    "side":      Signal(-1.0, -1.21, "in a sidebar"),
    "ad":        Signal(-1.5, -1.69, "marked as advertising"),
    "slider":    Signal(-1.0, -1.80, "in a slider"),
    "pager":     Signal(-1.5, -1.66, "in a pager"),
    "byline":    Signal(-1.5, -1.72, "in a byline or on a button"),
    "comment":   Signal(-1.5, -1.51, "in comments"),
    # Their URLs
    "coherent":  Signal(+1.0, +1.13, "URLs have one shape"),
    "specific":  Signal(+1.0, +2.00, "URLs hold an id or a title"),
    "below":     Signal(+0.5, +0.77, "URLs lie below the page's folder"),
    "offsite":   Signal(-1.5, -2.37, "links leave the site"),
    "utility":   Signal(-2.5, -2.90, "URLs name tags, users or tools"),
    "people":    Signal(-2.0, -2.24, "links are the authors or tags of records"),
    "peer":      Signal(-1.0, -1.07, "URLs look like the page's own"),
    "home":      Signal(-1.0, -1.13, "links lead to home pages"),
    "jump":      Signal(-1.0, -1.12, "links jump into a page"),
}

URL = {
    "bias":      Signal(-4.0, -1.87, ""),
    "size":      Signal(+1.0, +1.63, "many links"),
    "crowd":     Signal(-1.0, -1.53, "more links than a page of items has"),
    "picture":   Signal(+2.0, +1.00, "links lead to picture files"),
    "numbered":  Signal(+1.0, +1.87, "URLs hold an id"),
    "words":     Signal(+2.0, +3.17, "URLs hold a title"),
    "below":     Signal(+0.5, +0.93, "URLs lie below the page's folder"),
    "twice":     Signal(+1.0, +2.00, "links come twice in a row, as picture and title"),
    "central":   Signal(+1.0, +0.64, "links lie in the middle of the page"),
    "spread":    Signal(+1.0, +1.39, "links span much of the page"),
    "regular":   Signal(+1.0, +0.59, "links come at even steps"),
    "spaced":    Signal(+0.5, +1.00, "other links stand between them, as in records"),
    "elsewhere": Signal(-1.0, -0.89, "the links also stand elsewhere on the page"),
    "offsite":   Signal(-2.0, -2.61, "links leave the site"),
    "utility":   Signal(-2.5, -3.04, "URLs name tags, users or tools"),
    "peer":      Signal(-1.0, -0.98, "URLs look like the page's own"),
    "same_path": Signal(-1.0, -0.50, "links differ from the page by a query"),
    "dated":     Signal(-2.0, -2.04, "URLs are dates, as in an archive"),
}
# fmt: on


def weights_of(signals: dict[str, Signal]) -> dict[str, float]:
    return {name: signal.weight for name, signal in signals.items()}


def reasons_for(
    evidence: dict[str, float], usual: dict[str, float], signals: dict[str, Signal]
) -> list[str]:
    """The signals that most set a list apart from the page's others, each with its points."""
    told = [name for name, value in evidence.items() if abs(signals[name].weight * value) >= 0.3]
    told.sort(key=lambda name: -abs(signals[name].weight * (evidence[name] - usual[name])))
    return [
        f"{signals[name].weight * evidence[name]:+.1f} {signals[name].reason}"
        for name in told
        if signals[name].reason
    ][:5]
