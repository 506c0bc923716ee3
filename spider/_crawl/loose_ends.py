"""What is taken up each time the crawl runs dry, until nothing is left."""

from collections.abc import AsyncIterator
from dataclasses import replace

from scrapy.http import Response

from .._storage.entry import Fetch
from .frontier import Frontier, Step
from .looking import Looking, Taken
from .survey import Survey
from .visits import Output, Visits


class LooseEnds:
    def __init__(
        self, frontier: Frontier, visits: Visits, survey: Survey, looking: Looking, roots: list[str]
    ) -> None:
        self._frontier, self._visits, self._looking, self._roots = frontier, visits, looking, roots
        self._sightings = {root: survey.of(root) for root in roots}
        self._is_first_time = True

    async def take_up(self) -> AsyncIterator[Output]:
        """Only the first kind of work of which some is left, as it may lead to more of any."""
        stages = self._lost, self._links, self._deferred, self._pictures, self._short_changed
        for stage in (*stages, self._account):
            is_idle = True
            async for work in stage():
                is_idle = False
                outputs = (
                    self._take(work) if isinstance(work, Taken) else self._visits.carry_on(work)
                )
                async for output in outputs:
                    yield output
            if not is_idle:
                return
        async for output in self._visits.carry_on(await self._frontier.wrap_up(self._roots)):
            yield output

    async def _lost(self) -> AsyncIterator[Taken | list[Step]]:
        if unsettled := self._frontier.run.unsettled():
            yield self._frontier.recover(unsettled)

    async def _links(self) -> AsyncIterator[Taken | list[Step]]:
        if self._is_first_time or self._frontier.run.is_shared:
            self._is_first_time = False
            for sightings in self._sightings.values():
                sightings.refresh()
        for sightings in () if self._frontier.is_full else self._sightings.values():
            async for taken in self._looking.at_links(sightings):
                yield taken

    async def _deferred(self) -> AsyncIterator[Taken | list[Step]]:
        if deferred := self._frontier.run.deferred():
            yield await self._frontier.admit_deepest(deferred)

    async def _pictures(self) -> AsyncIterator[Taken | list[Step]]:
        for root, sightings in () if self._frontier.is_full else self._sightings.items():
            async for taken in self._looking.at_pictures(sightings, root):
                yield taken

    async def _short_changed(self) -> AsyncIterator[Taken | list[Step]]:
        if steps := self._frontier.reopen(self._visits.short_changed(self._roots)):
            yield steps

    async def _account(self) -> AsyncIterator[Taken | list[Step]]:
        for sightings in self._sightings.values():
            if ended := self._looking.account(sightings):
                yield ended

    async def _take(self, taken: Taken) -> AsyncIterator[Output]:
        """What the look has fetched is not fetched again."""
        for step in (await self._frontier.admit([taken.entry], "a look"))[1]:
            if taken.reply is None or not isinstance(step, Fetch):
                outputs = self._visits.carry_on([step])
            elif isinstance(taken.reply, Response) and taken.reading:
                outputs = self._visits.act_on(self._visits.unread(step, taken.reply), taken.reading)
            else:
                outputs = self._visits.receive(replace(step, url=taken.url), taken.reply)
            async for output in outputs:
                yield output
