"""Which pages and pictures are right, worked out from the files that a site's labels want.

Many ways may lead to a file. The right one is the cheapest, where a link costs the more, the
less it is a part of its page's content.
"""

import heapq
from collections import Counter
from dataclasses import dataclass, field
from itertools import count

from scrapy_gallery.spider._decide.messages import Probe
from scrapy_gallery.spider._decide.probes import read_page
from scrapy_gallery.spider._decide.site import page_key, url_of
from scrapy_gallery.spider._extract.summary import BOILERPLATE, PageSummary
from scrapy_gallery.spider._extract.tiles import as_tile, link_of
from scrapy_gallery.spider._files.measured import Measured

from .originals import stored_name

_MOST_PAGES, _ENOUGH_PAGES = 1200, 200
_NEXT_PAGE, _LISTED, _IN_CONTENT, _IN_BOILERPLATE = 0.1, 1, 2, 5
_BY_UTILITY, _WITH_STRAYS, _BY_GUESS, _AS_TILE = 2, 4, 4, 0.5
_BOILERPLATE = BOILERPLATE | {"labelled_as_teaser"}
_STRAY_SIDE = 200


@dataclass
class Node:
    """A page, as the search for the wanted files has found it."""

    url: str
    cost: float = 0  # of the cheapest way to it
    ways: list = field(default_factory=list)  # the key of a page before it, a group, and a cost
    gives: dict = field(default_factory=dict)  # for each wanted file's number, a further cost
    named: set = field(default_factory=set)  # those of the numbers that need no guess
    strays: set = field(default_factory=set)  # names of its other files of some size
    next_page: str = ""  # the key of the next page of its list


class Truth:
    """The right answers for one start. 1 is wanted, 0 is not, and None does no harm."""

    def __init__(self, replay, labels):
        self._replay, self._optional = replay, set(labels.optional)
        self.numbers = {name: at for at, names in enumerate(labels.wanted) for name in names}
        key = "pages", labels.start, len(labels.wanted)
        self.nodes, self._keys = replay.once("labels", key, lambda: self._search(labels))
        self.giver = _givers(self.nodes)
        self.parent = _ways_to(self.nodes, self.giver.values())
        needed = [self.nodes[key] for key in self.parent]
        self._named = {number for node in needed for number in node.named}
        self._known_strays = {name for node in needed for name in node.strays}
        self._stakes = self._files_behind()
        self._groups = {
            way[:2]
            for key, up in self.parent.items()
            for way in self.nodes[key].ways
            if way[0] == up
        }

    def of_link(self, page_url, link):
        key, origin = self._keys.get(page_key(link.url)), page_key(page_url)
        node = self.nodes.get(key)
        if key in self.parent:
            is_near = any(
                before == origin and cost <= node.cost + 1 for before, _, cost in node.ways
            )
            return 1 if self.parent[key] == origin or (is_near and origin in self.parent) else None
        strays = node.strays - self._known_strays if node else ()
        if (origin, link.group) in self._groups and not strays:
            return None  # an album that is empty, dead, or a repeat
        if node and node.named and len(strays) <= len(node.named) / 3:
            return None if link.thumbnail or _cost_of_link(link, False) <= _LISTED else 0
        return 0

    def stake_in(self, link):
        """Return how many files a wrong decision on a link gains or loses, for each wanted one."""
        return self._stakes[self._keys.get(page_key(link.url))] / max(len(self.giver), 1)

    def _files_behind(self):
        """Count for a needed page the wanted files behind it, and for any other the strays."""
        own = Counter(self.giver.values())
        seen = set(self._known_strays)
        for key, node in self.nodes.items():
            if key not in self.parent:
                own[key] = len(node.strays - seen)
                seen |= node.strays
        for key in reversed(list(self.nodes)[1:]):
            before = self.nodes[key].ways[0][0]
            if (key in self.parent) == (before in self.parent):
                own[before] += own[key]
        return own

    def of_picture(self, page_url, picture):
        if self._as_it_proves(picture) is not picture:  # worth a probe if its page is wanted
            return self.of_link(page_url, link_of(picture))
        name = stored_name(self._replay, picture)
        if name not in self.numbers:
            return None if name is None or name in self._optional else 0
        is_elsewhere = self.giver.get(self.numbers[name]) != page_key(page_url)
        if (is_elsewhere or self.numbers[name] in self._named) and not self._is_named(
            picture, name
        ):
            return 0 if picture.link else None
        return None if is_elsewhere and not _BOILERPLATE.isdisjoint(picture.features) else 1

    def _is_named(self, picture, name):
        return stored_name(self._replay, picture, may_guess=False) == name

    def _as_it_proves(self, picture):
        """Return a picture as it is, or as a tile if its link only looks like a file's."""
        is_linked = picture.link == url_of(picture)
        is_tile = is_linked and isinstance(self._replay.answer(picture.link), PageSummary)
        return as_tile(picture) if is_tile else picture

    def _search(self, labels):
        """Read the site from the start, cheapest first, until well past the last wanted file."""
        nodes, keys, found, last_find, order = {}, {}, set(), 0, count()
        todo = [(0, next(order), Probe(labels.start), None)]
        while todo and len(nodes) < _MOST_PAGES:
            cost, _, probe, parent = heapq.heappop(todo)
            is_complete = len(found) == len(labels.wanted) and cost > last_find + _BY_GUESS
            if is_complete and len(nodes) > _ENOUGH_PAGES:
                break
            if (alias := page_key(probe.url)) not in keys:
                page = self._replay.drive(read_page(probe))
                is_page = isinstance(page, PageSummary) and not page.obstacle
                keys[alias] = page_key(page.url) if is_page else None
            if (key := keys[alias]) is None:
                continue
            if key not in nodes:
                node = nodes[key] = self._node(page)
                node.cost = cost + _WITH_STRAYS * (
                    bool(parent) and len(node.strays) > 3 + len(node.gives)
                )
                if node.gives.keys() - found:
                    found, last_find = found | node.gives.keys(), cost
                tiles = [link_of(p) for p in page.pictures if self._as_it_proves(p) is not p]
                for link in (*page.links, *tiles):
                    step = _cost_of_link(link, link.url == page.next_page and page.counts_pages)
                    heapq.heappush(
                        todo, (node.cost + step, next(order), Probe(link.url, page, link), key)
                    )
            if parent and len(nodes[key].ways) < 30:
                nodes[key].ways.append((parent, probe.link.group, cost))
        return nodes, keys

    def _node(self, page):
        node = Node(page.url, next_page=page_key(page.next_page) if page.counts_pages else "")
        for picture in filter(None, map(self._as_it_proves, page.pictures)):
            name = stored_name(self._replay, picture)
            if name in self.numbers:
                number, is_named = self.numbers[name], self._is_named(picture, name)
                is_tile = (
                    "links_to_page" in picture.features and "is_prominent" not in picture.features
                )
                cost = _AS_TILE * is_tile if is_named else _BY_GUESS * (1 + is_tile)
                cost += _IN_BOILERPLATE * (not _BOILERPLATE.isdisjoint(picture.features))
                node.gives[number] = min(cost, node.gives.get(number, cost))
                node.named |= {number} if is_named else set()
            elif name and name not in self._optional and "links_to_page" not in picture.features:
                file = self._replay.answer(url_of(picture))
                if isinstance(file, Measured) and min(file.width, file.height) > _STRAY_SIDE:
                    node.strays.add(name)
        return node


def _cost_of_link(link, is_next_page):
    said = link.features.keys()
    if is_next_page:
        return _NEXT_PAGE
    if "in_dominant_cluster" in said or (
        link.thumbnail
        and said & {"url_names_item", "near_gallery"}
        and not said & _BOILERPLATE - {"in_footer", "in_header"}
    ):
        return _LISTED - 0.1 * bool(link.thumbnail)
    cost = _IN_BOILERPLATE if said & _BOILERPLATE else _LISTED if link.thumbnail else _IN_CONTENT
    is_aside = said & {"url_is_utility", "url_says_utility", "url_is_home", "points_up"}
    return cost + _BY_UTILITY * bool(is_aside)


def _givers(nodes):
    """Return for each wanted file the key of the page that gives it most cheaply."""
    best = {}
    for key, node in nodes.items():
        for number, cost in node.gives.items():
            offer = node.cost + cost, -len(node.gives), key
            best[number] = min(offer, best.get(number, offer))
    return {number: key for number, (*_, key) in best.items()}


def _ways_to(nodes, keys):
    """Return the pages that are needed to reach some, each with the one before it."""
    parent = dict.fromkeys(list(nodes)[:1])
    for key in keys:
        while key not in parent:
            parent[key] = nodes[key].ways[0][0]
            key = parent[key]
    return parent
