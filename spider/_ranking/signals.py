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
    "bias":      Signal(-8.0, -8.54, ""),
    # The items
    "size":      Signal(+0.7, +0.11, "many links"),
    "single":    Signal(-0.5, -0.22, "a single link"),
    "thumbnail": Signal(+1.0, +0.17, "links wrap thumbnails"),
    "grid":      Signal(+1.0, +0.68, "a large grid of thumbnails"),
    "beside":    Signal(+0.5, +0.00, "each record has its own picture"),
    "picture":   Signal(+1.0, +1.18, "links lead to picture files"),
    "pictures":  Signal(+0.6, +0.51, "many picture files"),
    "title":     Signal(+1.0, +0.86, "links are headings or titles"),
    "worded":    Signal(+1.5, +1.30, "links have a picture or a full title"),
    "text":      Signal(+0.4, +0.46, "much link text"),
    "rich":      Signal(+1.0, +0.91, "records hold more than a link"),
    "lead":      Signal(+1.0, +1.06, "each is the most prominent link of its record"),
    "first":     Signal(+1.0, +1.49, "each is the first link of its record"),
    "outranked": Signal(-1.5, -1.78, "another link is the title of each record"),
    "nofollow":  Signal(-1.0, -1.04, "links are marked nofollow"),
    "numeric":   Signal(-1.5, -1.37, "links are bare numbers"),
    "same_text": Signal(-1.5, -1.56, "links share one label"),
    "in_prose":  Signal(-1.5, -1.58, "links sit in running text"),
    "repeats":   Signal(-1.0, -1.00, "records repeat the same links"),
    "elsewhere": Signal(-0.7, -1.12, "the links also stand elsewhere on the page"),
    # Their share of the page
    "share":     Signal(+2.0, +1.64, "records fill the body of the page"),
    "content":   Signal(+1.0, +1.06, "records hold the page's text and pictures"),
    "paged":     Signal(+1.0, +1.35, "a pager belongs to the list"),
    "rest":      Signal(-0.3, -0.11, "much content lies outside the list"),
    "article":   Signal(-0.6, -0.98, "paragraphs outside the list suggest an article"),
    "leaf":      Signal(-1.0, -1.04, "the page's own URL looks like an article's"),
    # What the markup calls their place
    "item":      Signal(+1.0, +1.14, "marked as items"),
    "main":      Signal(+0.5, +0.88, "in the main content"),
    "chrome":    Signal(-1.5, -1.50, "in the site's chrome"),
    "menu":      Signal(-1.0, -0.92, "in a menu"),
    "header":    Signal(-1.0, -1.36, "in a header or footer"),
    "side":      Signal(-1.0, -1.30, "in a sidebar"),
    "slider":    Signal(-1.0, -1.44, "in a slider"),
    "pager":     Signal(-1.5, -1.56, "in a pager"),
    "byline":    Signal(-1.5, -1.89, "in a byline or on a button"),
    "comment":   Signal(-1.5, -1.50, "in comments"),
    # Their URLs
    "coherent":  Signal(+1.0, +1.02, "URLs have one shape"),
    "specific":  Signal(+1.0, +1.59, "URLs hold an id or a title"),
    "below":     Signal(+0.5, +0.68, "URLs lie below the page's folder"),
    "offsite":   Signal(-1.5, -1.85, "links leave the site"),
    "utility":   Signal(-2.5, -2.62, "URLs name tags, users or tools"),
    "peer":      Signal(-1.0, -1.05, "URLs look like the page's own"),
    "home":      Signal(-1.0, -1.06, "links lead to home pages"),
    "jump":      Signal(-1.0, -1.01, "links jump into a page"),
}

URL = {
    "bias":      Signal(-4.0, -8.07, ""),
    "size":      Signal(+1.0, +1.44, "many links"),
    "crowd":     Signal(-1.0, -1.19, "more links than a page of items has"),
    "picture":   Signal(+2.0, +1.63, "links lead to picture files"),
    "numbered":  Signal(+1.0, +1.75, "URLs hold an id"),
    "words":     Signal(+2.0, +2.38, "URLs hold a title"),
    "below":     Signal(+0.5, +0.71, "URLs lie below the page's folder"),
    "twice":     Signal(+1.0, +3.04, "links come twice in a row, as picture and title"),
    "central":   Signal(+1.0, +0.64, "links lie in the middle of the page"),
    "spread":    Signal(+1.0, +1.58, "links span much of the page"),
    "regular":   Signal(+1.0, +1.06, "links come at even steps"),
    "spaced":    Signal(+0.5, +0.54, "other links stand between them, as in records"),
    "elsewhere": Signal(-1.0, -1.19, "the links also stand elsewhere on the page"),
    "offsite":   Signal(-2.0, -2.26, "links leave the site"),
    "utility":   Signal(-2.5, -2.63, "URLs name tags, users or tools"),
    "peer":      Signal(-1.0, -1.15, "URLs look like the page's own"),
    "same_path": Signal(-1.0, -0.12, "links differ from the page by a query"),
    "dated":     Signal(-2.0, -2.02, "URLs are dates, as in an archive"),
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
