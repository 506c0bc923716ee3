"""What a crawl that started on a page would probably do, from that page alone."""

from typing import Any

from .._decide import link_features, rules
from .._decide.candidates import LinkCandidate
from .._decide.leftovers import Leftovers
from .._decide.links import Links
from .._decide.model import chance_of, shipped
from .._decide.scoring import WORTH_PROBING, Scorer
from .._decide.single_page import targets_of
from .._decide.site import Site, url_of
from .._extract.lists.ranking import Options
from .._extract.obstacles import WAS_LEFT
from .._extract.summary import Link, PageSummary, Picture
from .._storage.names import printable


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
    others = [
        each for each in _scored_links(page, options.is_chosen) if each.link.url not in handled
    ]
    followed = (target.url if isinstance(target, Link) else target.link for target in targets)
    return {
        "followed": list(filter(None, followed)),
        "looks": [each.link.url for each in others if each.chance >= WORTH_PROBING],
        "pictures": [_of_picture(target) for target in targets if isinstance(target, Picture)],
        "lists": [{"reason": name, "urls": urls} for name, urls in lists.items() if urls],
        "leftovers": _leftovers(page, [each for each in others if each.chance < WORTH_PROBING]),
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


def _of_picture(picture: Picture) -> dict[str, Any]:
    variants = [{"slot": printable(each.source), "url": each.url} for each in picture.variants]
    return {"url": url_of(picture), "title": printable(picture.title), "copies": variants}


def _leftovers(page: PageSummary, rejected: list[LinkCandidate]) -> list[dict[str, Any]]:
    groups: dict[str, list[LinkCandidate]] = {}
    for candidate in rejected:
        groups.setdefault(candidate.link.group, []).append(candidate)
    found: list[dict[str, Any]] = [
        {
            "what": "links",
            "why": "; ".join(shipped("pages").reasons(members[0].features)[:2]),
            "urls": [member.link.url for member in members],
        }
        for members in groups.values()
    ]
    if page.unworked_pager:
        what, _, why = page.unworked_pager.partition(WAS_LEFT)
        found.append({"what": what, "why": why, "urls": []})
    return found
