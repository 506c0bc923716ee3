"""Recorded sites, read without a server. docs/contributing.md gives their format."""

import json
import re
import tarfile
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urljoin

ORIGIN = "http://gallery.test"
_MOST_REDIRECTS = 8


class Reply(NamedTuple):
    url: str  # after any redirects
    status: int
    content_type: str = ""
    body: bytes = b""
    name: str = ""  # by which the labels know the body
    drawn_as: tuple = ()  # the format, width and height of a picture whose body is a sketch
    loaded: tuple = ()  # the data that a rendered page has fetched


class Labels(NamedTuple):
    start: str
    maker: str  # sites of one maker, or of one engine, share a fold
    wanted: list  # for each picture, the names of the files that count as it
    optional: list  # names that are neither right nor wrong


class Recording:
    """An archive of manifest.json, responses.jsonl and the bodies."""

    def __init__(self, path):
        self._path = Path(path)
        self.name = self._path.name.removesuffix(".tar.xz")
        self.folder = self._path.parent.name

    @property
    def version(self):
        """A text that changes whenever the recording does."""
        return f"{self._path.stat().st_size}"

    @cached_property
    def _members(self):
        with tarfile.open(self._path) as archive:
            return {Path(m.name).name: archive.extractfile(m).read() for m in archive if m.isfile()}

    @cached_property
    def _manifest(self):
        return json.loads(self._members["manifest.json"])

    @cached_property
    def _rows(self):
        rows = map(json.loads, self._members["responses.jsonl"].splitlines())
        return {unquote(row["url"]): row for row in rows}

    def labels(self):
        manifest = self._manifest
        maker = manifest.get("repo") or manifest["id"].split("-")[0]
        return Labels(ORIGIN + manifest["start"], maker, manifest["wanted"], manifest["optional"])

    def fetch(self, url):
        """Return the reply that the site gave, or a 404 for what was not recorded."""
        for _ in range(_MOST_REDIRECTS):
            target = re.sub(rf"^https?:{ORIGIN.removeprefix('http:')}(?=/)", "", url)
            row = (target != url and self._row(target)) or {"status": 404}
            headers = row.get("headers", {})
            if not headers.get("Location"):
                name = row.get("body") or ""
                body, kind = self._members.get(name, b""), headers.get("Content-Type") or ""
                return Reply(url, row["status"], kind, body, name, tuple(row.get("draw", ())))
            url = urljoin(url, headers["Location"])
        return Reply(url, 310)

    def _row(self, target):
        """Look a target up. A static site is served as by GitHub Pages."""
        if not self._manifest.get("is_static"):
            return self._rows.get(unquote(target))
        as_asked = target.partition("?")[0]
        path = re.sub("/+", "/", unquote(as_asked))
        for name in ("index.html", "index.htm"):
            if index := self._rows.get(f"{path.rstrip('/')}/{name}"):
                moved = {"status": 301, "headers": {"Location": f"{as_asked}/"}}
                return index if path.endswith("/") else moved
        return self._rows.get(path) or self._rows.get(f"{path}.html")


def recordings_in(folder):
    found = [Recording(path) for path in sorted(Path(folder).glob("*.tar.xz"))]
    if not found:
        raise SystemExit(f"{folder} holds no recordings (*.tar.xz)")
    return found
