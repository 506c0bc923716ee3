"""What a crawl that started on a page would probably do, from that page alone."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from .._decide import link_features, rules
from .._decide.candidates import LinkCandidate
from .._decide.corrections import PAGES, PICTURES
from .._decide.explanations import OF_PICTURES, explain
from .._decide.leftovers import Leftovers
from .._decide.links import Links
from .._decide.model import chance_of, shipped
from .._decide.scoring import WORTH_PROBING, Scorer
from .._decide.single_page import chances_of, features_of, targets_of
from .._decide.site import Site, url_of
from .._extract.lists.ranking import Options
from .._extract.obstacles import WAS_LEFT
from .._extract.summary import Link, PageSummary, Picture
from .._storage.names import printable

Value = TypeVar("Value")


def forecast(page: PageSummary, options: Options) -> dict[str, Any]:
    """Return the page's likely targets, the other links that are worth a probe, and the rest."""
    targets = targets_of(page, options.is_chosen)
    listed = [target.url for target in targets if isinstance(target, Link)]
    lists = {
        "the main list": listed,
        "frames": [link.url for link in page.links if "by_frame" in link.features],
        "its data": page.data_files,
        "a forward": [page.forward] if page.forward else [],
    }
    handled = {page.next_page, *(url for urls in lists.values() for url in urls)}
    scored = _scored_links(page, options.is_chosen)
    others = [each for each in scored if each.link.url not in handled]
    followed = (target.url if isinstance(target, Link) else target.link for target in targets)
    return {
        "followed": list(filter(None, followed)),
        "looks": [each.link.url for each in others if each.chance >= WORTH_PROBING],
        "pictures": [_of_picture(target) for target in targets if isinstance(target, Picture)],
        "lists": [{"reason": name, "urls": urls} for name, urls in lists.items() if urls],
        "leftovers": _leftovers(page, [each for each in others if each.chance < WORTH_PROBING]),
        "groups": sorted(
            [*_link_groups(scored), *_picture_groups(page)], key=lambda group: -group["chance"]
        ),
        "obstacle": page.obstacle or None,
    }


def _scored_links(page: PageSummary, is_chosen: bool) -> list[LinkCandidate]:
    site = Site(page)
    site.note_read(page)
    scorer, choices = Scorer(), rules.Choices(only_dominant_cluster=is_chosen)
    links = Links(
        site, scorer, choices, lambda _: None, Leftovers(site, scorer, choices.corrections)
    )
    links.add_links_of(visit := links.enter(page, None))
    for candidate in visit.links:
        candidate.features = link_features.of_candidate(site, candidate)
        candidate.chance = chance_of(shipped("pages").score(candidate.features))
    return visit.links


def _link_groups(scored: list[LinkCandidate]) -> Iterator[dict[str, Any]]:
    for members in _by_group((each.link, each) for each in scored):
        middle = sorted(members, key=lambda each: each.chance)[len(members) // 2]
        reasons = Scorer().reasons(middle, middle.chance >= rules.Choices.threshold)
        yield _group(PAGES, [each.link.url for each in members], middle.chance, reasons)


def _picture_groups(page: PageSummary) -> Iterator[dict[str, Any]]:
    chances, features = chances_of(page), features_of(page)
    for members in _by_group((picture, at) for at, picture in enumerate(page.pictures)):
        middle = sorted(members, key=lambda at: chances[at])[len(members) // 2]
        moves = shipped("single_page").moves(features[middle])
        reasons = explain(moves, OF_PICTURES, chances[middle] >= rules.Choices.threshold)
        urls = [url_of(page.pictures[at]) for at in members]
        yield _group(PICTURES, urls, chances[middle], reasons)


def _by_group(pairs: Iterable[tuple[Link | Picture, Value]]) -> list[list[Value]]:
    """Return the values that go with some links or pictures, a list for each group."""
    groups: dict[str, list[Value]] = {}
    for member, value in pairs:
        groups.setdefault(member.group, []).append(value)
    return list(groups.values())


def _group(kind: str, urls: list[str], chance: float, reasons: Iterable[str]) -> dict[str, Any]:
    return {"kind": kind, "chance": round(chance, 3), "reasons": list(reasons), "urls": urls}


def _of_picture(picture: Picture) -> dict[str, Any]:
    variants = [{"slot": printable(each.source), "url": each.url} for each in picture.variants]
    return {"url": url_of(picture), "title": printable(picture.title), "copies": variants}


def _leftovers(page: PageSummary, rejected: list[LinkCandidate]) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = [
        {
            "what": "links",
            "why": Scorer().reasons(members[0], is_taken=False)[0],
            "urls": [member.link.url for member in members],
        }
        for members in _by_group((each.link, each) for each in rejected)
    ]
    if page.unworked_pager:
        what, _, why = page.unworked_pager.partition(WAS_LEFT)
        found.append({"what": what, "why": why, "urls": []})
    return found
