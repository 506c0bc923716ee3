"""Which pages and pictures are right, worked out from the files that a site's labels want."""

import heapq
from collections import Counter
from dataclasses import dataclass, field

from scrapy_gallery.spider._decide.messages import Probe
from scrapy_gallery.spider._decide.probes import read_page
from scrapy_gallery.spider._decide.site import page_key, url_of
from scrapy_gallery.spider._extract.summary import PageSummary
from scrapy_gallery.spider._extract.tiles import as_tile
from scrapy_gallery.spider._originals.measured import Measured

from .originals import stored_name

_MOST_PAGES, _ENOUGH_PAGES = 900, 150
_DETOUR, _BY_MENU, _BY_GUESS = 10, 0.5, 3  # costs, beside 1 for a page with a wanted picture
_STRAY_SIDE = 200


@dataclass
class Node:
    """A page, as the search for the wanted files has found it."""

    cost: float
    parents: list = field(default_factory=list)  # the keys of the pages on its cheapest ways
    named: set = field(default_factory=set)  # numbers of the wanted files that it names
    guessed: set = field(default_factory=set)  # of those that a guess or a viewer gives
    strays: set = field(default_factory=set)  # names of its other files of some size
    is_next_page: bool = False


class Truth:
    """The right answers for one start. 1 is wanted, 0 is not, and None does no harm."""

    def __init__(self, replay, labels):
        self._replay, self._optional = replay, set(labels.optional)
        self.numbers = {name: at for at, names in enumerate(labels.wanted) for name in names}
        key = "pages", labels.start, len(labels.wanted)
        self.nodes, self._keys = replay.once("labels", key, lambda: self._search(labels))
        self.needed = _needed(self.nodes)
        self._named = {number for key in self.needed for number in self.nodes[key].named}
        self._known_strays = {name for key in self.needed for name in self.nodes[key].strays}
        holders = Counter(number for node in self.nodes.values() for number in node.named)
        many = max(3, len(self.nodes) / 3)
        self._everywhere = {number for number, count in holders.items() if count > many}

    def of_link(self, url):
        key = self._keys.get(page_key(url))
        if key in self.needed:
            return 1
        node = self.nodes.get(key)
        if not (node and node.named - self._everywhere):
            return 0
        return None if len(node.strays - self._known_strays) <= len(node.named) / 3 else 0

    def of_picture(self, picture):
        if self._as_it_proves(picture) is not picture:  # worth a probe if its page is wanted
            return self.of_link(picture.link)
        name = stored_name(self._replay, picture)
        if name not in self.numbers:
            return None if name is None or name in self._optional else 0
        is_second_way = self.numbers[name] in self._named and not self._is_named(picture, name)
        return 0 if is_second_way and picture.link else None if is_second_way else 1

    def _is_named(self, picture, name):
        return stored_name(self._replay, picture, may_guess=False) == name

    def _search(self, labels):
        """Read the site from the start, nearest first, until well past the last wanted file."""
        nodes, keys, found, last_find = {}, {}, set(), 0
        todo = [(0, 0, Probe(labels.start), None)]
        count = 0
        while todo and len(nodes) < _MOST_PAGES:
            cost, _, probe, parent = heapq.heappop(todo)
            is_complete = len(found) == len(labels.wanted) and cost > last_find + 2
            if is_complete and len(nodes) > _ENOUGH_PAGES:
                break
            if (alias := page_key(probe.url)) not in keys:
                page = self._replay.drive(read_page(probe))
                is_page = isinstance(page, PageSummary) and not page.obstacle
                keys[alias] = page_key(page.url) if is_page else None
            key = keys[alias]
            if key in nodes and parent and cost == nodes[key].cost - _cost_of(nodes[key]):
                nodes[key].parents.append(parent)
            if key is None or key in nodes:
                continue
            node = nodes[key] = self._node(page, cost)
            node.parents = [parent] if parent else []
            node.is_next_page = bool(probe.page and probe.page.next_page == probe.url)
            if (node.named | node.guessed) - found:
                found, last_find = found | node.named | node.guessed, cost
            for link in page.links:
                if keys.get(page_key(link.url), "") not in (None, *[key]):
                    by_menu = bool({"in_menu", "in_footer"} & link.features.keys())
                    count += 1
                    step = (node.cost + _BY_MENU * by_menu, count, Probe(link.url, page, link), key)
                    heapq.heappush(todo, step)
            for picture in page.pictures:  # a link that only looks like a file's
                if picture.link == url_of(picture) and self._is_page(picture.link):
                    count += 1
                    heapq.heappush(todo, (node.cost, count, Probe(picture.link, page), key))
        return nodes, keys

    def _is_page(self, url):
        return isinstance(self._replay.answer(url), PageSummary)

    def _as_it_proves(self, picture):
        is_tile = picture.link == url_of(picture) and self._is_page(picture.link)
        return as_tile(picture) if is_tile else picture

    def _node(self, page, cost):
        node = Node(cost)
        for picture in filter(None, map(self._as_it_proves, page.pictures)):
            name = stored_name(self._replay, picture)
            if name in self.numbers:
                (node.named if self._is_named(picture, name) else node.guessed).add(
                    self.numbers[name]
                )
            elif name and name not in self._optional:
                file = self._replay.answer(url_of(picture))
                if isinstance(file, Measured) and min(file.width, file.height) > _STRAY_SIDE:
                    node.strays.add(name)
        node.cost += _cost_of(node)
        return node


def _cost_of(node):
    return 1 if node.named else _BY_GUESS if node.guessed else _DETOUR


def _needed(nodes):
    """Return the keys of few pages that give all the wanted files, and of those on the way."""
    if not nodes:
        return set()
    named = {number for node in nodes.values() for number in node.named}
    # A file is best had from a page that names it. Where none does, a guess has to do.
    gives = {key: node.named | (node.guessed - named) for key, node in nodes.items()}
    holders = Counter(number for numbers in gives.values() for number in numbers)
    needed = {key for key, numbers in gives.items() if any(holders[n] == 1 for n in numbers)}
    needed.add(next(iter(nodes)))
    left = set(holders).difference(*(gives[key] for key in needed))
    while left:
        best = max(nodes, key=lambda key: (len(gives[key] & left), -nodes[key].cost))
        needed.add(best)
        left -= gives[best]
    for key in sorted(needed, key=lambda key: (nodes[key].cost, key)):
        while (parents := nodes[key].parents) and needed.isdisjoint(parents):
            key = max(parents, key=lambda p: sum(p in nodes[other].parents for other in needed))
            needed.add(key)
    return needed
