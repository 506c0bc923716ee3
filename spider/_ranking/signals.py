"""Every signal of the ranking, and its weight.

A list's score is the sum of its signals times their weights; below 0 it is no main list. Most
signals are shares from 0 to 1. `prior` is what we expected of a signal, and `weight` is what
`python -m benchmarks.fit` made of it, held near the prior and to its sign.
"""

from typing import NamedTuple


class Signal(NamedTuple):
    prior: float
    weight: float
    reason: str


# fmt: off
AUTO = {
    "bias":      Signal(-8.0, -7.72, ""),
    # The items
    "size":      Signal(+0.7, +0.02, "many links"),
    "single":    Signal(-0.5, -0.28, "a single link"),
    "thumbnail": Signal(+1.0, +0.00, "links wrap thumbnails"),
    "grid":      Signal(+1.0, +0.29, "a large grid of thumbnails"),
    "beside":    Signal(+0.5, +0.00, "each record has its own picture"),
    "picture":   Signal(+1.0, +1.47, "links lead to picture files"),
    "pictures":  Signal(+0.6, +0.42, "many picture files"),
    "title":     Signal(+1.0, +0.76, "links are headings or titles"),
    "worded":    Signal(+1.5, +1.12, "links have a picture or a full title"),
    "text":      Signal(+0.4, +0.30, "much link text"),
    "run":       Signal(+1.0, +0.57, "a long run of like items in the body"),
    "rich":      Signal(+1.0, +0.72, "records hold more than a link"),
    "lead":      Signal(+1.0, +1.15, "each is the most prominent link of its record"),
    "first":     Signal(+1.0, +2.17, "each is the first link of its record"),
    "outranked": Signal(-1.5, -2.18, "another link is the title of each record"),
    "nofollow":  Signal(-1.0, -1.10, "links are marked nofollow"),
    "numeric":   Signal(-1.5, -1.32, "links are bare numbers"),
    "same_text": Signal(-1.5, -1.72, "links share one label"),
    "in_prose":  Signal(-1.5, -1.64, "links sit in running text"),
    "repeats":   Signal(-1.0, -0.90, "records repeat the same links"),
    "elsewhere": Signal(-0.7, -1.71, "the links also stand elsewhere on the page"),
    # Their share of the page
    "share":     Signal(+2.0, +1.36, "records fill the body of the page"),
    "dominant":  Signal(+0.6, +0.15, "records hold most of the body's links"),
    "content":   Signal(+1.0, +1.26, "records hold the page's text and pictures"),
    "paged":     Signal(+1.0, +1.19, "a pager belongs to the list"),
    "teasers":   Signal(-0.4, +0.00, "a few links on a page about something else"),
    "rest":      Signal(-0.3, -0.53, "much content lies outside the list"),
    "article":   Signal(-0.6, -0.31, "paragraphs outside the list suggest an article"),
    "leaf":      Signal(-1.0, -1.11, "the page's own URL looks like an article's"),
    # What the markup calls their place
    "item":      Signal(+1.0, +1.16, "marked as items"),
    "main":      Signal(+0.5, +0.36, "in the main content"),
    "chrome":    Signal(-1.5, -1.84, "in the site's chrome"),
    "menu":      Signal(-1.0, -0.77, "in a menu"),
    "header":    Signal(-1.0, -1.77, "in a header or footer"),
    "side":      Signal(-1.0, -1.17, "in a sidebar"),
    "slider":    Signal(-1.0, -2.10, "in a slider"),
    "pager":     Signal(-1.5, -1.67, "in a pager"),
    "byline":    Signal(-1.5, -1.95, "in a byline or on a button"),
    "comment":   Signal(-1.5, -1.51, "in comments"),
    # Their URLs
    "coherent":  Signal(+1.0, +1.29, "URLs have one shape"),
    "specific":  Signal(+1.0, +1.76, "URLs hold an id or a title"),
    "below":     Signal(+0.5, +0.62, "URLs lie below the page's folder"),
    "offsite":   Signal(-1.5, -2.35, "links leave the site"),
    "utility":   Signal(-2.5, -2.89, "URLs name tags, users or tools"),
    "people":    Signal(-2.0, -2.18, "links are the authors or tags of records"),
    "peer":      Signal(-1.0, -1.25, "URLs look like the page's own"),
    "home":      Signal(-1.0, -1.19, "links lead to home pages"),
    "jump":      Signal(-1.0, -1.13, "links jump into a page"),
}

URL = {
    "bias":      Signal(-4.0, -2.05, ""),
    "size":      Signal(+1.0, +1.74, "many links"),
    "crowd":     Signal(-1.0, -1.52, "more links than a page of items has"),
    "picture":   Signal(+2.0, +1.10, "links lead to picture files"),
    "numbered":  Signal(+1.0, +2.00, "URLs hold an id"),
    "words":     Signal(+2.0, +2.87, "URLs hold a title"),
    "below":     Signal(+0.5, +0.99, "URLs lie below the page's folder"),
    "twice":     Signal(+1.0, +3.34, "links come twice in a row, as picture and title"),
    "central":   Signal(+1.0, +0.70, "links lie in the middle of the page"),
    "spread":    Signal(+1.0, +1.37, "links span much of the page"),
    "regular":   Signal(+1.0, +0.61, "links come at even steps"),
    "spaced":    Signal(+0.5, +0.55, "other links stand between them, as in records"),
    "elsewhere": Signal(-1.0, -0.95, "the links also stand elsewhere on the page"),
    "offsite":   Signal(-2.0, -2.44, "links leave the site"),
    "utility":   Signal(-2.5, -3.09, "URLs name tags, users or tools"),
    "peer":      Signal(-1.0, -0.95, "URLs look like the page's own"),
    "same_path": Signal(-1.0, +0.00, "links differ from the page by a query"),
    "dated":     Signal(-2.0, -2.07, "URLs are dates, as in an archive"),
}
# fmt: on


def weights_of(signals: dict[str, Signal]) -> dict[str, float]:
    return {name: signal.weight for name, signal in signals.items()}


def reasons_for(evidence: dict[str, float], signals: dict[str, Signal]) -> list[str]:
    """The signals that moved the score most, each with its points."""
    points = [
        (signals[name].weight * value, signals[name].reason)
        for name, value in evidence.items()
        if signals[name].reason
    ]
    points.sort(key=lambda entry: -abs(entry[0]))
    return [f"{amount:+.1f} {reason}" for amount, reason in points[:5] if abs(amount) >= 0.3]
