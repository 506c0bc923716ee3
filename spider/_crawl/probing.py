"""Making a walk's probes over the network."""

from collections import OrderedDict
from collections.abc import Awaitable, Callable, Iterable, Sequence
from dataclasses import replace

from scrapy.http import Response
from scrapy.utils.asyncio import run_in_thread
from scrapy.utils.defer import deferred_from_coro, maybe_deferred_to_future
from twisted.internet.defer import DeferredList

from .._decide import rules
from .._decide.messages import Answer, Probe, Probing, Result
from .._extract.lists.ranking import Options
from .._extract.summary import PageSummary
from .._files.download import Download
from .._network.referer import policy_for
from .._page.links import same_list
from .._storage.entry import Entry, Fetch
from . import reasons
from .entries import entry_for
from .pages import PageReader
from .probe_notes import ProbeNotes
from .recent import RecentReplies
from .recent_pages import RecentPages
from .replies import Failure, Redirected, Reply
from .requests import UnlessRead

_MOST_FILES = 4000
_LITTLE_PROSE = 300  # letters


class Prober:
    """Answers one walk's probes, and requests no URL twice."""

    def __init__(
        self,
        start: Fetch,
        first_reply: Reply,
        options: Options,
        replies: RecentReplies,
        reader: PageReader,
        notes: ProbeNotes,
        pages: RecentPages,
        instead: Callable[[Probe], Answer | None],
    ) -> None:
        """Set up the probes of one walk. `instead` answers one that a limit forbids."""
        self._start, self._first_reply, self._options = start, [first_reply], options
        self._replies, self._reader, self._notes, self._instead = replies, reader, notes, instead
        self._files: OrderedDict[str, Answer] = OrderedDict()  # and failures
        self._pages = pages

    async def drive(self, steps: Probing[Result]) -> Result:
        """Answer a generator's probes until it ends, and return its result."""
        try:
            probes = next(steps)
            while True:
                probes = steps.send(await self.answers(probes))
        except StopIteration as end:
            result: Result = end.value
            return result

    async def answers(self, probes: Sequence[Probe]) -> list[Answer]:
        """Return the answers in the order of the probes, which are made side by side."""
        firsts = {_key(probe): probe for probe in reversed(probes)}
        keys = list(dict.fromkeys(map(_key, probes)))
        found = await _together(self._answer(firsts[key]) for key in keys)
        by_key = dict(zip(keys, found, strict=True))
        return [by_key[_key(probe)] for probe in probes]

    async def _answer(self, probe: Probe) -> Answer:
        key = _key(probe)
        if answer := self._instead(probe):
            return answer
        if not self._first_reply and (answer := self._files.get(key) or self._pages.get(key)):
            return answer
        if not (answer := self._notes.recall(probe)):
            answer = await self._request(probe)
            self._notes.note(probe, answer)
        if isinstance(answer, PageSummary):
            self._pages.add(key, answer)
        else:
            self._files[key] = answer
            if len(self._files) > _MOST_FILES:
                self._files.popitem(last=False)
        return answer

    async def _request(self, probe: Probe, attempt: int = 0) -> Answer:
        fetch = replace(self._fetch_for(probe), attempt=attempt)
        # A size switch or a forward is no candidate, and may lead back to a page that it changed.
        if probe.candidate and not attempt:
            fetch = UnlessRead(**vars(fetch), read_pages=self._pages)
        reply = self._first_reply.pop() if self._first_reply else await self._replies.ask(fetch)
        if isinstance(reply, Download):
            measured = await run_in_thread(reply.measured)
            self._replies.keep(fetch, reply)
            return measured
        if isinstance(reply, Redirected):
            return self._pages.get(reply.url) or await self._request(probe, 1)
        if not isinstance(reply, Response):
            if probe.picture and probe.is_sure:  # it has had all its retries
                self._replies.keep(fetch, reply)
            return reply
        if probe.link and "is_size_variant" in probe.link.features:
            self._replies.keep(fetch, reply)
        page = await self._reader.summary_of(reply, self._options_for(probe))
        is_next_page = probe.candidate is not None and probe.candidate.rule == rules.NEXT_PAGE
        if not (is_next_page and isinstance(page, PageSummary) and _is_empty(page)):
            return page
        if not same_list(page.url, probe.url):
            return Failure(reasons.in_the_way(page.obstacle or "another page"))
        # An empty page in mid-list may be a passing fault.
        return await self._request(probe, 1) if page.next_page and not attempt else page

    def _fetch_for(self, probe: Probe) -> Fetch:
        start, page = self._start.entry, probe.page
        if page is None:
            return self._start
        common = Entry(start.root, probe.url, site=start.site, page=page.url, is_link=False)
        if member := probe.picture or probe.link:
            entry = entry_for(member, page, common)
        else:
            entry = replace(common, referrer_policy=policy_for(page, [probe.url]))
        if probe.link and not probe.picture:
            entry.is_link = "by_anchor" in probe.link.features or probe.url == page.next_page
        entry.is_doubtful = not probe.is_sure
        is_file = bool(probe.picture) or probe.url == entry.thumbnail
        return Fetch(entry, 0, probe.url, page.url, is_copy=is_file, is_data=probe.is_data)

    def _options_for(self, probe: Probe) -> Options:
        """Return how to choose a page's cluster. The user's way holds for the first list."""
        if probe.page is None:
            return self._options
        is_first_list = probe.candidate is None or not probe.candidate.origin.level
        if self._options.is_chosen and is_first_list and probe.url == probe.page.next_page:
            return replace(self._options, example=None, guide=probe.page.signature)
        return Options(threshold=self._options.threshold)


def _key(probe: Probe) -> str:
    """Return what tells answers apart. A script's names lie beside the page that loads it."""
    if probe.is_data and probe.page:
        return f"{probe.url} {probe.page.url.rpartition('/')[0]}"
    return probe.url


def _is_empty(page: PageSummary) -> bool:
    said = page.features
    has_content = said.get("content_pictures") or said.get("list_length") or page.states_contents
    return not has_content and said.get("prose", 0) < _LITTLE_PROSE


async def _together(work: Iterable[Awaitable[Answer]]) -> list[Answer]:
    started = DeferredList(list(map(deferred_from_coro, work)), consumeErrors=True)
    outcomes: Iterable[tuple[bool, Answer]] = await maybe_deferred_to_future(started)
    return [outcome if is_fine else outcome.raiseException() for is_fine, outcome in outcomes]  # type: ignore[union-attr]
