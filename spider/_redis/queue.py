"""scrapy-redis's queue and duplicate filter, fitted to a run. Requests are stored as JSON."""

import hashlib
import json
from typing import Any

from scrapy import Request
from scrapy_redis.dupefilter import RFPDupeFilter
from scrapy_redis.queue import PriorityQueue

from .._storage.entry import Entry, Fetch


def dumps(request: dict[str, Any]) -> str:
    headers = [[name, values] for name, values in request["headers"].items()]
    return json.dumps({**request, "headers": headers}, default=_tagged)


def loads(text: bytes) -> dict[str, Any]:
    request: dict[str, Any] = json.loads(text, object_hook=_untagged)
    request.pop("_class", None)  # what is in Redis names no code to load
    return {**request, "headers": dict(request["headers"])}


def _tagged(value: object) -> object:
    if isinstance(value, bytes):
        return {"$bytes": value.decode("latin-1")}
    if isinstance(value, Fetch):
        return {"$fetch": {**vars(value), "entry": value.entry.to_json()}}
    raise TypeError(f"a request in Redis cannot carry {type(value).__name__}")


def _untagged(value: dict[str, Any]) -> object:
    if "$bytes" in value:
        return value["$bytes"].encode("latin-1")
    if fields := value.get("$fetch"):
        return Fetch(**{**fields, "entry": Entry.from_json(fields["entry"])})
    return value


class RunQueue(PriorityQueue):  # type: ignore[misc]
    def pop(self, timeout: int = 0) -> Request | None:
        """Be busy before taking anything, so that no other worker thinks it lost."""
        if not len(self):
            return None
        self.spider.frontier.run.be_busy()
        request: Request | None = super().pop(timeout)
        return request


class FetchFilter(RFPDupeFilter):  # type: ignore[misc]
    def request_fingerprint(self, request: Request) -> str:
        """Two targets may share a picture, a redirect may return, and lost work comes again."""
        fetch: Fetch = request.meta["gallery_fetch"]
        redirects = request.meta.get("redirect_times", 0)
        identity = f"{fetch.entry.key} {fetch.attempt} {fetch.is_copy} {fetch.forwards} {redirects} {request.url}"
        return hashlib.sha256(identity.encode()).hexdigest()[:32]
