"""scrapy-redis's queue and duplicate filter, fitted to a run. Requests are stored as JSON."""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from scrapy import Request
from scrapy.utils.httpobj import urlparse_cached
from scrapy_redis.dupefilter import RFPDupeFilter
from scrapy_redis.queue import PriorityQueue

from .._network.gate import PURPOSE
from .._storage.entry import Entry, Fetch, StoreError
from .connection import reporting

Result = TypeVar("Result")
_TURN, _TURNS_A_PRIORITY = "gallery_turn", 10**9
_SECRET = (b"authorization", b"proxy-authorization", b"cookie")


def dumps(request: dict[str, Any]) -> str:
    """Return a request as JSON, less its logins and cookies, which its worker adds again."""
    headers = [pair for pair in request["headers"].items() if pair[0].lower() not in _SECRET]
    meta = {name: value for name, value in request["meta"].items() if "proxy" not in name}
    return json.dumps({**request, "headers": headers, "meta": meta, "cookies": {}}, default=_tagged)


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
    """The engine would only log an error of Redis's and wait for ever, so it stops the spider."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._turns: dict[str | None, int] = {}
        self._now = 0

    def _or_stop(self, call: Callable[[], Result], otherwise: Result) -> Result:
        try:
            with reporting():
                return otherwise if self.spider.summary.fatal else call()
        except StoreError as error:
            self.spider.stop(error)
            return otherwise

    def __len__(self) -> int:
        return int(self._or_stop(super().__len__, 0))

    def push(self, request: Request) -> None:
        """Queue a request. Hosts take turns, or all workers would wait for the places of one."""
        host = urlparse_cached(request).hostname
        turn = request.meta[_TURN] = self._turns[host] = (
            max(self._turns.get(host, 0), self._now) + 1
        )
        ranked = {self._encode_request(request): turn - request.priority * _TURNS_A_PRIORITY}
        self._or_stop(partial(self.server.zadd, self.key, ranked), None)

    def pop(self, timeout: int = 0) -> Request | None:
        """Be busy before taking anything, so that no other worker thinks it lost."""
        if not len(self):
            return None
        self._or_stop(self.spider.frontier.run.be_busy, None)
        request: Request | None = self._or_stop(partial(super().pop, timeout), None)
        if request:
            self._now = max(self._now, request.meta.get(_TURN, 0))
        return request


class FetchFilter(RFPDupeFilter):  # type: ignore[misc]
    def request_seen(self, request: Request) -> bool:
        try:
            with reporting():
                return bool(super().request_seen(request))
        except StoreError:
            return False  # the queue meets the same error, and reports it

    def request_fingerprint(self, request: Request) -> str:
        """Return what tells a request from others.

        Two targets may share a picture, a redirect may return, and lost work comes again.
        """
        fetch: Fetch = request.meta["gallery_fetch"]
        redirects = request.meta.get("redirect_times", 0)
        parts = fetch.entry.key, fetch.attempt, fetch.is_copy, redirects
        identity = " ".join(map(str, (*parts, request.meta[PURPOSE], request.url)))
        return hashlib.sha256(identity.encode()).hexdigest()[:32]
