"""The small sites of the tests, as examples. They say what is wanted in cases that are close."""

import hashlib
from pathlib import Path

from demo.server import Reply as Served
from tests import sites

from ..recordings import ORIGIN, Labels, Reply

_VERSION = hashlib.sha256(Path(sites.__file__).read_bytes()).hexdigest()


def _name(body):
    return hashlib.sha256(body).hexdigest()


class Shape:
    """A source of replies, like a recording."""

    folder, version = "shapes", _VERSION

    def __init__(self, name):
        self._shape, self.name = name, f"shape-{name}"

    def labels(self):
        site = sites.SHAPES[self._shape]()
        albums = site.wanted.values() if isinstance(site.wanted, dict) else [site.wanted]
        wanted = [[_name(sites.wanted_photo(seed))] for album in albums for seed in album]
        return Labels(ORIGIN + site.start, self.name, wanted, [])

    def fetch(self, url):
        routes = sites.library() | sites.SHAPES[self._shape]().routes
        served = routes.get(url.removeprefix(ORIGIN), Served("", 404))
        served = served if isinstance(served, Served) else Served(served)
        is_text = isinstance(served.body, str)
        body = served.body.encode() if is_text else served.body
        kind = served.headers.get("Content-Type", "text/html" if is_text else "")
        return Reply(url, served.status, kind, body, _name(body))


def shapes():
    return [Shape(name) for name in sites.SHAPES]
