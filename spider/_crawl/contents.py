"""Which of a page's lists are the contents of an album."""

import re

from .._page import regions
from .._page.page import Page
from .._page.series import counter
from .._page.urls import on_site, site_of, split
from .._ranking.by_markup import in_records, joined, without_intruders
from .._ranking.choose import BY_EXAMPLE
from .._ranking.ranking import Group, Ranking

_PLAUSIBLE = -4.0  # a score at which thumbnails are still taken, for want of anything else
_ALBUM_WORD = re.compile(r"album|folder|subgal|galleries")


def album_links(page: Page, ranking: Ranking) -> Group | None:
    """The main list and, as albums often hold both, its sub-albums or its loose pictures."""
    companions = [group for group in ranking.groups if _could_be_contents(page, group)]
    main = ranking.winner or (companions[0] if companions else None)
    if main is None:
        return None
    if not ranking.winner:
        main = without_intruders(page, main)
    if ranking.decided_by == BY_EXAMPLE or not _is_pictorial(main):
        return main
    place = page.locate(main.nodes[0])[0]
    companions += [
        group
        for group in ranking.groups
        if page.locate(group.nodes[0])[0] == place and all(url.endswith("/") for url in group.urls)
    ]
    others = [
        without_intruders(page, group)
        for group in companions
        if group is not main
        and not any(in_records(page, main, node) for node in group.nodes)
        and not any(in_records(page, group, node) for node in main.nodes)
        and _complements(page, main, group)
    ]
    return joined(page, main, others)


def _could_be_contents(page: Page, group: Group) -> bool:
    setting = page.locate(group.records[0])[1]
    off_topic = group.evidence["offsite"] + group.evidence["utility"] + group.evidence["home"] > 0.5
    return (
        group.score > _PLAUSIBLE
        and group.evidence["thumbnail"] > 0.5
        and not (setting & regions.PERIPHERY or off_topic)
    )


def _complements(page: Page, main: Group, other: Group) -> bool:
    """Pictures beside albums, or albums beside pictures; not just any second grid."""
    if shows_files(other):
        return not shows_files(main) or other.shapes[0].kind == main.shapes[0].kind
    if not lie_below(page, other):
        return False
    marked = any(_ALBUM_WORD.search(" ".join(group.signature)) for group in (main, other))
    return marked or is_folder(main.urls[0]) != is_folder(other.urls[0]) or _stem(page) != ""


def _stem(page: Page) -> str:
    """The start that the paths of an album's own contents share."""
    _, slash, path = counter(page.url)[0].partition("?")[0].partition("/")
    return re.sub(r"/index[^/]*$", "", slash + path)


def lie_below(page: Page, group: Group) -> bool:
    if split(page.url)[2] and not counter(page.url)[0].endswith("?"):
        return False  # the query names the page, so paths say nothing
    stem, site = _stem(page), site_of(page.url)
    below = sum(
        on_site(url, site)
        and (path := split(url)[1]).startswith(stem)
        and path[len(stem) : len(stem) + 1] in ("/", "-", "_")
        for url in group.urls
    )
    return below > len(group.urls) / 2


def is_folder(url: str) -> bool:
    return url.endswith(("/", "/index.html"))


def shows_files(group: Group) -> bool:
    return group.evidence["picture"] > 0.5


def _is_pictorial(group: Group) -> bool:
    return shows_files(group) or group.evidence["beside"] > 0.5


def may_be_album(page: Page, links: Group) -> bool:
    """A list on a target's page is entered only if it looks like that page's own contents."""
    if lie_below(page, links):
        return True
    return _is_pictorial(links) and not page.locate(links.records[0])[1] & regions.PERIPHERY
