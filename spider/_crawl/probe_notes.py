"""What earlier runs' probes have shown, so that a rerun asks only where a gallery may grow.

The notes hold facts and no verdicts, so each run's models judge them anew.
"""

import base64
import json
import zlib
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

from scrapy.settings import BaseSettings

from .._decide.candidates import Stored
from .._decide.messages import Answer, Probe
from .._decide.rules import DROPPED
from .._extract.summary import PageSummary
from .._files.measured import Measured
from .._page.links import without_session
from .._storage import notes
from .._storage.entry import STORED, Entry
from .frontier import Frontier
from .known import earlier_urls
from .replies import Cause, Failure

# Raise this when a summary or a measurement changes, and the old notes are passed over.
_VERSION = 7
_CHANGE_THE_ANSWERS = ("GALLERY_COOKIES", "GALLERY_COOKIES_FROM_BROWSER", "GALLERY_BROWSER")


class ProbeNotes:
    """Keeps the answers to one start URL's probes in the ledger."""

    def __init__(self, settings: BaseSettings, frontier: Frontier, root: str) -> None:
        self._frontier, self._ledger, self._root = frontier, frontier.ledger, root
        self._is_on = frontier.store is not None
        self._may_recall = self._is_on and not settings.getbool("GALLERY_REVISIT")
        manner = "".join("01"[bool(settings[name])] for name in _CHANGE_THE_ANSWERS)
        self._kind = f"{_VERSION}.{manner}"

    def recall(self, probe: Probe) -> Answer | None:
        """Return an earlier answer, unless the probe is worth making again."""
        if not self._may_recall or probe.is_data or probe.page is None:
            return None
        urls = earlier_urls(self._ledger, self._root, probe.url)
        texts = (self._ledger.note(self._name(url)) for url in urls)
        answer = _decoded(text) if (text := next(filter(None, texts), "")) else None
        if probe.picture or isinstance(answer, Measured):
            return self._recall_file(probe, urls, answer)
        return self._recall_page(probe, urls, answer)

    def _recall_file(self, probe: Probe, urls: list[str], answer: Answer | None) -> Answer | None:
        """Return a file's measurements. A likely picture that failed is asked for again."""
        answer = answer or next(filter(None, map(self._stored_files.get, urls)), None)
        if isinstance(answer, Measured):
            is_by_other_url = without_session(answer.url) in map(without_session, urls)
            return replace(answer, url=probe.url) if is_by_other_url else answer
        is_tile = probe.picture is not None and "links_to_page" in probe.picture.features
        return None if probe.is_sure and not is_tile else answer

    def _recall_page(self, probe: Probe, urls: list[str], answer: Answer | None) -> Answer | None:
        """Return the page of a stored item or of an unlikely link. Any other may have grown."""
        entry = next(filter(None, self._ledger.get([f"{self._root} {url}" for url in urls])), None)
        if entry is None:
            return None if probe.is_sure else answer
        is_dropped = entry.outcome.reason == DROPPED
        if not (entry.outcome.status == STORED or is_dropped) or entry.is_index:
            return None
        if not probe.candidate:
            return None
        if not (is_dropped or self._frontier.has_file(entry)):
            return Stored("") if self._frontier.updates else None
        if isinstance(answer, PageSummary) and answer.url == probe.url:
            return answer
        corrections = self._frontier.corrected.of(self._root)
        return None if corrections.takes_more_behind(probe.candidate.link.group) else Stored("")

    def _name(self, url: str) -> str:
        return notes.probe(self._root, self._kind, without_session(url))

    def note(self, probe: Probe, answer: Answer) -> None:
        """Keep an answer, unless a later run may well get another."""
        if not self._is_on or probe.is_data or probe.page is None:
            return
        if isinstance(answer, PageSummary):
            may_grow = answer.counts_pages or probe.url == probe.page.next_page
            if answer.obstacle or may_grow:
                return
        elif isinstance(answer, Failure) and answer.cause is not Cause.GONE:
            return
        self._ledger.set_note(self._name(probe.url), _encoded(answer))

    @cached_property
    def _stored_files(self) -> dict[str, Measured]:
        """The stored files by their URLs, where probes may ask for some that have no notes.

        That is so in a store of an earlier release, and where a correction has items read again.
        """
        name = self._name("")
        if self._ledger.note(name) and not self._frontier.corrected.of(self._root):
            return {}
        stored = [e for e in self._ledger.entries() if e.root == self._root and e.outcome.path]
        if not stored:
            self._ledger.set_note(name, "from the first run")
        return {entry.outcome.picture_url: _as_measured(entry) for entry in stored}


def _as_measured(entry: Entry) -> Measured:
    file = entry.outcome
    suffix = file.path.rpartition(".")[2]
    return Measured(file.picture_url, file.checksum, suffix, file.width, file.height)


def _encoded(answer: Answer) -> str:
    values: dict[str, Any]
    if isinstance(answer, PageSummary):
        values = {"page": answer.to_dict()}
    elif isinstance(answer, Measured):
        values = {"file": asdict(answer) | {"grey": answer.grey.hex()}}
    else:
        values = {"gone": answer.reason}
    return base64.b64encode(zlib.compress(json.dumps(values).encode(), 1)).decode()


def _decoded(text: str) -> Answer:
    values = json.loads(zlib.decompress(base64.b64decode(text)))
    if "page" in values:
        return PageSummary.from_dict(values["page"])
    if "file" in values:
        return Measured(**values["file"] | {"grey": bytes.fromhex(values["file"]["grey"])})
    return Failure(values["gone"], Cause.GONE)
