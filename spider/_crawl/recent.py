"""The latest files and dead URLs, so that what many pages name is requested once."""

from collections import OrderedDict
from pathlib import Path

from scrapy.http import Response
from scrapy.utils.defer import maybe_deferred_to_future
from twisted.internet.defer import Deferred

from .._files.download import Download
from .._storage.entry import Fetch
from .probed_files import ProbedFiles
from .replies import Ask, Cause, Failure, Reply
from .requests import is_guess

_MOST_BYTES, _LARGEST = 24 * 2**20, 4 * 2**20
_OVERHEAD, _OF_A_FAILURE = 40_000, 1000  # bytes; a file may get a sketch

Key = tuple[str, bool, bool]


def _key(fetch: Fetch) -> Key:
    """Return what tells two requests' replies apart.

    Without the login or without a Referer, the answer may be another.
    """
    return fetch.url, is_guess(fetch), bool(fetch.page)


def _weight(fetch: Fetch, reply: Reply) -> int:
    """Return the memory that keeping a reply takes, or 0 if it has to be asked for again."""
    if isinstance(reply, Failure):
        return _OF_A_FAILURE if reply.cause in (Cause.GONE, Cause.OTHER_FILE) else 0
    if isinstance(reply, Download):
        size = _LARGEST if isinstance(reply.content, Path) else reply.size  # that gets moved
    else:
        size = 10 * len(reply.body) if fetch.is_data else _LARGEST  # once it is parsed
    return size + _OVERHEAD if size < _LARGEST else 0


class RecentReplies:
    def __init__(self, ask: Ask, spool_folder: Path | None) -> None:
        self._ask, self._probed = ask, ProbedFiles(spool_folder)
        self._replies: OrderedDict[Key, tuple[Reply, int]] = OrderedDict()
        self._awaited: dict[Key, list[Deferred[None]]] = {}
        self._bytes = 0

    def recall(self, fetch: Fetch) -> Reply | None:
        if not fetch.attempt:
            # What was had with the login serves a guess too, but not the other way round.
            url, is_guest, has_referer = _key(fetch)
            for as_guest in {False, is_guest}:
                if probed := self._probed.pop((url, as_guest, has_referer)):
                    return self.note(fetch, probed)
        if fetch.attempt or (key := _key(fetch)) not in self._replies:
            return None
        self._replies.move_to_end(key)
        reply = self._replies[key][0]
        return None if isinstance(reply, Response) and not fetch.is_data else reply

    def note(self, fetch: Fetch, reply: Reply) -> Reply:
        if (key := _key(fetch)) not in self._replies and (weight := _weight(fetch, reply)):
            self._replies[key] = reply, weight
            self._bytes += weight
            while self._bytes > _MOST_BYTES:
                self._bytes -= self._replies.popitem(last=False)[1][1]
        return reply

    def keep(self, fetch: Fetch, reply: Reply) -> None:
        """Keep what a probe has fetched, until it is asked for again or the crawl ends."""
        self._probed.add(_key(fetch), reply)

    def probed_files(self) -> dict[str, Download]:
        """Return the files that probes have fetched and nothing has asked for, by checksum."""
        return self._probed.by_checksum()

    def close(self) -> None:
        self._probed.clear()

    async def ask(self, fetch: Fetch) -> Reply:
        while (key := _key(fetch)) in self._awaited:
            self._awaited[key].append(answered := Deferred[None]())
            await maybe_deferred_to_future(answered)
        if (reply := self.recall(fetch)) is not None:
            return reply
        self._awaited[key] = []
        try:
            return self.note(fetch, await self._ask(fetch))
        finally:
            for waiting in self._awaited.pop(key):
                waiting.callback(None)
