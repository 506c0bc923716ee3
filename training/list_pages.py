"""Pages of recorded sites, as examples of whether a page has a main list."""

import re
from collections import Counter

from benchmarks.labelled import Labelled
from scrapy_gallery.spider._decide.site import page_key
from scrapy_gallery.spider._extract.summary import PageSummary

from .labels import Truth
from .replay import Replay

_MOST_OF_A_KIND = 3  # pages of one site
_FEWEST_ITEMS = 4
_OF_THE_SITE = re.compile(
    r"/(?:about|contact|kontakt|privacy|impressum|imprint|terms|bio|cv|login)[\w-]*(?:\.\w+)?$",
    re.I,
)


def pages_of_site(source):
    """Return a few of a site's lists, and a few of its pages that have none.

    Those are the pages of single pictures, and the ones about the site itself.
    """
    with Replay(source) as replay:
        truth = Truth(replay, replay.labels)
        children, files = Counter(truth.parent.values()), Counter(truth.giver.values())
        found = {"site lists": [], "site items": [], "site prose": []}
        for key, node in truth.nodes.items():
            page = replay.answer(node.url)
            if not isinstance(page, PageSummary) or page.is_data or page.states_contents:
                continue
            linked = sum("links_to_file" in picture.features for picture in page.pictures)
            if max(children[key], min(files[key], linked)) >= _FEWEST_ITEMS:
                found["site lists"].append(node.url)
            elif files[key] == 1 and children[key] <= 1 and node.ways:
                found["site items"].append(node.url)
            elif key not in truth.parent and _OF_THE_SITE.search(page_key(node.url)):
                found["site prose"].append(node.url)
        return [
            _labelled(source.fetch(url), kind, replay.labels.maker)
            for kind, urls in found.items()
            for url in urls[:: len(urls) // _MOST_OF_A_KIND + 1]
        ]


def _labelled(reply, kind, maker):
    return Labelled({"url": reply.url, "kind": kind, "encoding": None, "site": maker}, reply.body)
