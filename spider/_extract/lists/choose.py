"""From a page, or from bare URLs, to a ranking with its winner."""

from collections.abc import Sequence

from ....clustering import cluster, levenshtein
from ..._actions.signs import actions_of
from ..._page.layout import Anchor
from ..._page.page import Page
from ..._page.shapes import Shape
from .by_markup import by_signature, tidied, with_presence
from .by_url import by_shape, largest_first
from .features import LISTS, URL
from .ranking import Group, Options, Ranking

BY_EXAMPLE = "closest to the example"
_COMPARED_WITH_EXAMPLE, _SAMPLE = 20, 4


def rank_page(page: Page, options: Options, anchors: Sequence[Anchor] | None = None) -> Ranking:
    anchors = page.anchors if anchors is None else anchors
    if options.example:
        options = options.but(example=page.resolve(options.example))
    if options.strategy != "auto":
        return rank_urls([anchor.url for anchor in anchors], options, page.url)
    thorough = options.thorough or bool(options.example or options.guide)
    groups = by_signature(page, anchors, options.threshold, thorough)
    while groups and not options.example and _are_actions(page, best := max(groups, key=_score)):
        groups.remove(best)
    ranking = _decide(Ranking(groups, LISTS, presence=with_presence(page, groups)), options)
    if ranking.winner:
        place = ranking.groups.index(ranking.winner)
        ranking.winner = ranking.groups[place] = tidied(page, ranking.winner, ranking.groups)
    return ranking


def _score(group: Group) -> float:
    return group.score


def _are_actions(page: Page, group: Group) -> bool:
    return actions_of(page).all_act(group.urls[:_SAMPLE])


def rank_urls(urls: Sequence[str], options: Options, page_url: str | None = None) -> Ranking:
    """Rank the clusters of bare URLs. Without markup, `auto` is `url`."""
    if options.strategy == "classic":
        return _decide(Ranking(largest_first(urls, options), {}), options)
    return _decide(Ranking(by_shape(urls, page_url, options), URL), options)


def _decide(ranking: Ranking, options: Options) -> Ranking:
    groups = ranking.groups
    groups.sort(key=_score, reverse=True)
    if not groups:
        return ranking
    if options.guide and (guided := _like_the_guide(groups, options)):
        ranking.winner, ranking.decided_by = guided, "won on the page before"
    elif options.example:
        ranking.winner = _like_the_example(groups, options.example)
        ranking.decided_by = BY_EXAMPLE
    elif groups[0].score > 0 or options.must_choose:
        ranking.winner = groups[0]
    return ranking


def _like_the_guide(groups: list[Group], options: Options) -> Group | None:
    guide = options.guide
    same = (group for group in groups if group.signature == guide)
    near = (
        group
        for group in groups
        if group.signature[-2:] == guide[-2:]
        and len(cluster([guide, group.signature], options.threshold)) == 1
    )
    return next(same, None) or next(near, None)


def _like_the_example(groups: list[Group], example: str) -> Group:
    """Return the best group that holds the link; else that with its shape, or the nearest URL."""
    if holder := next((group for group in groups if example in group.urls), None):
        return holder
    kind = Shape(example).kind

    def unlikeness(group: Group) -> tuple[bool, float]:
        urls = group.urls[:_COMPARED_WITH_EXAMPLE]
        nearest = min(levenshtein(url, example) / max(len(url), len(example)) for url in urls)
        # The score settles it between groups that are about as near.
        return all(Shape(url).kind != kind for url in urls), nearest - group.score / 200

    return min(groups, key=unlikeness)
