"""Answering a walk's probes from a recording. What was parsed or measured is kept on disk."""

import hashlib
import pickle
from functools import cache
from pathlib import Path

from scrapy import Request
from scrapy.responsetypes import responsetypes

from scrapy_gallery.spider._decide.candidates import Failed
from scrapy_gallery.spider._extract.lists.choose import rank_page
from scrapy_gallery.spider._extract.lists.ranking import Options
from scrapy_gallery.spider._extract.summarize import summarize
from scrapy_gallery.spider._files.download import Download
from scrapy_gallery.spider._files.formats import any_format_of
from scrapy_gallery.spider._page.document import (
    LOADED,
    RENDERED,
    PageRefused,
    is_readable,
    picture_data,
)
from scrapy_gallery.spider._page.page import page_of

ROOT = Path(__file__).resolve().parents[1]
CACHE = ROOT / "build" / "training"
# What each kind of kept result is worked out by.
_MEASURING = [
    "spider/_files/pixels.py",
    "spider/_files/decoding.py",
    "spider/_files/download.py",
    "training/recordings.py",
]
_EXTRACTION = ["spider/_page", "spider/_actions", "spider/_extract", "spider/_originals"]
_SOURCES = {
    "files": _MEASURING,
    "pages": [*_MEASURING, *_EXTRACTION],
    "labels": [*_MEASURING, *_EXTRACTION, "training/labels.py", "training/originals.py"],
}


@cache
def _version_of(kind):
    paths = [ROOT / name for name in _SOURCES[kind]]
    files = sorted(file for path in paths for file in (path, *path.rglob("*")))
    texts = (file.read_bytes() for file in files if file.suffix in (".py", ".pyx", ".pxi"))
    return hashlib.sha256(b"".join(texts)).hexdigest()


def response_of(reply, loaded_by=""):
    """Return a reply as Scrapy would have given it."""
    headers = {"Content-Type": reply.content_type} if reply.content_type else {}
    loaded = [text for kind, body in reply.loaded if (text := picture_data(body, kind))]
    request = Request(reply.url, meta={"gallery_loaded_by": loaded_by, LOADED: loaded})
    kind = responsetypes.from_args(
        {k.encode(): v.encode() for k, v in headers.items()}, reply.url, body=reply.body
    )
    flags = [RENDERED] if reply.loaded else []
    return kind(reply.url, headers=headers, body=reply.body, request=request, flags=flags)


def download_of(reply):
    """Return the file of a reply, or None if it is none. A sketch gets its picture's size."""
    file = Download.of(response_of(reply)) if reply.status == 200 else None
    if file:
        file.checksum = reply.name
    if file and reply.drawn_as:
        kind, file.width, file.height = reply.drawn_as
        suffix = {"JPEG": "jpg", "MPO": "jpg", "TIFF": "tif"}.get(kind, kind.lower())
        file.format, file.size = file.format._replace(suffix=suffix), file.area
    return file


class Replay:
    """One site. Use it in a `with` block, at whose end new results are saved."""

    def __init__(self, source):
        self.source, self._path = source, CACHE / f"{source.name}.pickle"
        saved = pickle.loads(self._path.read_bytes()) if self._path.exists() else {}
        versions = {kind: f"{source.version} {_version_of(kind)}" for kind in _SOURCES}
        # What other code has written is never unpickled, as its classes may be gone.
        self._kept = {
            key[0]: pickle.loads(saved[key]) if key in saved else {} for key in versions.items()
        }
        self._versions, self._has_news = versions, False
        self._answers = {}
        self.labels = self.once("files", "labels", source.labels)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if self._has_news:
            CACHE.mkdir(parents=True, exist_ok=True)
            kept = {
                (kind, self._versions[kind]): pickle.dumps(values)
                for kind, values in self._kept.items()
            }
            self._path.write_bytes(pickle.dumps(kept))

    def once(self, kind, key, work_out):
        """Return what `work_out` gives, or what it gave while the code was the same."""
        if key not in self._kept[kind]:
            self._kept[kind][key] = work_out()
            self._has_news = True
        return self._kept[kind][key]

    def answer(self, url, loaded_by=""):
        """Return the summary of a page, the measurements of a file, or a failure."""
        if (key := (url, loaded_by)) not in self._answers:
            # Each is pickled by itself, as a walk needs only a few of a site's answers.
            kept = self.once("files", url, lambda: pickle.dumps(self._file_or_failure(url)))
            self._answers[key] = pickle.loads(kept) or pickle.loads(
                self.once("pages", key, lambda: pickle.dumps(self._summary(url, loaded_by)))
            )
        return self._answers[key]

    def drive(self, steps, asked=None):
        """Answer a generator's probes until it ends, and return its result."""
        answers = None
        while True:
            try:
                probes = steps.send(answers)
            except StopIteration as end:
                return end.value
            if asked is not None:
                asked.update(probe.url for probe in probes)
            answers = [self.answer(p.url, p.page.url if p.is_data else "") for p in probes]

    def _file_or_failure(self, url):
        reply = self.source.fetch(url)
        if reply.status != 200 or not reply.body:
            return Failed(f"HTTP {reply.status}")
        return download_of(reply).measured() if any_format_of(reply.body) else None

    def _summary(self, url, loaded_by):
        response = response_of(self.source.fetch(url), loaded_by)
        if not is_readable(response):
            return Failed("not a page")
        try:
            page = page_of(response)
        except PageRefused as refusal:
            return Failed(str(refusal))
        return summarize(page, rank_page(page, Options()), Options())
