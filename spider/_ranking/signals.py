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
    "bias":      Signal(-8.0, -7.98, ""),
    # The items
    "size":      Signal(+0.7, +0.35, "many links"),
    "single":    Signal(-0.5, -0.25, "a single link"),
    "thumbnail": Signal(+1.0, +0.50, "links wrap thumbnails"),
    "grid":      Signal(+1.0, +0.50, "a large grid of thumbnails"),
    "beside":    Signal(+0.5, +0.25, "each record has its own picture"),
    "picture":   Signal(+1.0, +1.51, "links lead to picture files"),
    "pictures":  Signal(+0.6, +0.30, "many picture files"),
    "title":     Signal(+1.0, +0.87, "links are headings or titles"),
    "worded":    Signal(+1.5, +0.99, "links have a picture or a full title"),
    "text":      Signal(+0.4, +0.20, "much link text"),
    "run":       Signal(+1.0, +0.50, "a long run of like items in the body"),
    "rich":      Signal(+1.0, +0.52, "records hold more than a link"),
    "lead":      Signal(+1.0, +1.12, "each is the most prominent link of its record"),
    "first":     Signal(+1.0, +2.00, "each is the first link of its record"),
    "outranked": Signal(-1.5, -2.27, "another link is the title of each record"),
    "nofollow":  Signal(-1.0, -1.08, "links are marked nofollow"),
    "numeric":   Signal(-1.5, -1.39, "links are bare numbers"),
    "same_text": Signal(-1.5, -1.71, "links share one label"),
    "in_prose":  Signal(-1.5, -1.68, "links sit in running text"),
    "repeats":   Signal(-1.0, -0.93, "records repeat the same links"),
    "elsewhere": Signal(-0.7, -1.40, "the links also stand elsewhere on the page"),
    # Their share of the page
    "share":     Signal(+2.0, +1.21, "records fill the body of the page"),
    "dominant":  Signal(+0.6, +0.30, "records hold most of the body's links"),
    "content":   Signal(+1.0, +1.07, "records hold the page's text and pictures"),
    "paged":     Signal(+1.0, +1.18, "a pager belongs to the list"),
    "rest":      Signal(-0.3, -0.55, "much content lies outside the list"),
    "article":   Signal(-0.6, -0.42, "paragraphs outside the list suggest an article"),
    "leaf":      Signal(-1.0, -0.86, "the page's own URL looks like an article's"),
    # What the markup calls their place
    "item":      Signal(+1.0, +1.20, "marked as items"),
    "main":      Signal(+0.5, +0.38, "in the main content"),
    "chrome":    Signal(-1.5, -1.85, "in the site's chrome"),
    "menu":      Signal(-1.0, -0.84, "in a menu"),
    "header":    Signal(-1.0, -1.76, "in a header or footer"),
    "side":      Signal(-1.0, -1.25, "in a sidebar"),
    "slider":    Signal(-1.0, -2.00, "in a slider"),
    "pager":     Signal(-1.5, -1.67, "in a pager"),
    "byline":    Signal(-1.5, -1.86, "in a byline or on a button"),
    "comment":   Signal(-1.5, -1.51, "in comments"),
    # Their URLs
    "coherent":  Signal(+1.0, +1.10, "URLs have one shape"),
    "specific":  Signal(+1.0, +1.90, "URLs hold an id or a title"),
    "below":     Signal(+0.5, +0.61, "URLs lie below the page's folder"),
    "offsite":   Signal(-1.5, -2.31, "links leave the site"),
    "utility":   Signal(-2.5, -2.96, "URLs name tags, users or tools"),
    "people":    Signal(-2.0, -2.24, "links are the authors or tags of records"),
    "peer":      Signal(-1.0, -1.33, "URLs look like the page's own"),
    "home":      Signal(-1.0, -1.17, "links lead to home pages"),
    "jump":      Signal(-1.0, -1.12, "links jump into a page"),
}

URL = {
    "bias":      Signal(-4.0, -1.90, ""),
    "size":      Signal(+1.0, +1.64, "many links"),
    "crowd":     Signal(-1.0, -1.54, "more links than a page of items has"),
    "picture":   Signal(+2.0, +1.00, "links lead to picture files"),
    "numbered":  Signal(+1.0, +1.87, "URLs hold an id"),
    "words":     Signal(+2.0, +3.18, "URLs hold a title"),
    "below":     Signal(+0.5, +0.93, "URLs lie below the page's folder"),
    "twice":     Signal(+1.0, +2.00, "links come twice in a row, as picture and title"),
    "central":   Signal(+1.0, +0.67, "links lie in the middle of the page"),
    "spread":    Signal(+1.0, +1.40, "links span much of the page"),
    "regular":   Signal(+1.0, +0.58, "links come at even steps"),
    "spaced":    Signal(+0.5, +1.00, "other links stand between them, as in records"),
    "elsewhere": Signal(-1.0, -0.91, "the links also stand elsewhere on the page"),
    "offsite":   Signal(-2.0, -2.61, "links leave the site"),
    "utility":   Signal(-2.5, -3.05, "URLs name tags, users or tools"),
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
