"""A folder of saved pages with their right answers. docs/accuracy.md gives the format."""

import json
import tarfile
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from scrapy.http import HtmlResponse
from w3lib.url import canonicalize_url, safe_url_string


@dataclass
class Labelled:
    label: dict
    body: bytes

    @property
    def kind(self):
        return self.label["kind"]

    @property
    def site(self):
        return self.label.get("site") or urlsplit(self.label["url"]).hostname.removeprefix("www.")

    def response(self):
        return HtmlResponse(self.label["url"], body=self.body, encoding=self.label["encoding"])

    def comparable(self, urls):
        return {canonicalize_url(safe_url_string(url, self.label["encoding"])) for url in urls}

    def f1(self, urls):
        wanted = self.comparable(self.label["targets"])
        found = self.comparable(urls) - (self.comparable(self.label["optional"]) - wanted)
        return 2 * len(found & wanted) / (len(found) + len(wanted)) if found or wanted else 1.0

    def picture_f1(self, urls):
        """Each wanted picture has several acceptable URLs, and counts once."""
        found = self.comparable(urls) - self.comparable(self.label.get("optional", []))
        wanted = [self.comparable(copies) for copies in self.label["pictures"]]
        hits = sum(bool(copies & self.comparable(urls)) for copies in wanted)
        count = len(found | (self.comparable(urls) & set().union(*wanted)))
        return 2 * hits / (count + len(wanted)) if count or wanted else 1.0

    def accepts(self, field, url):
        accepted = self.comparable(self.label[field])
        return bool(self.comparable([url]) & accepted) if url else not accepted


def read(folder):
    lines = (Path(folder) / "labels.jsonl").read_text("utf-8").splitlines()
    labels = map(json.loads, lines)
    return [Labelled(label, Path(folder, f"{label['id']}.html").read_bytes()) for label in labels]


def read_typed(archive):
    """Pages that have only a type. A collection or a listing is taken to have a main list."""
    with tarfile.open(archive) as members:
        files = {member.name: members.extractfile(member).read() for member in members}
    return [
        Labelled(
            label | {"kind": "found" if label["type"] in ("collection", "listing") else "quiet"},
            files[f"{label['id']}.html"],
        )
        for label in map(json.loads, files["labels.jsonl"].splitlines())
    ]
