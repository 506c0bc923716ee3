"""Bringing a rendered page's other views into it: its tabs, its slides and its tiles' albums.

The controls are clicked in a copy of the page, and the pictures that appear there are added to the
page itself. A control that would open another page becomes a link, for the page model to judge.
"""

from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files
from typing import Any, NamedTuple

from playwright.async_api import Error

from .._page.urls import route_of
from .controls import TIME, Control, worth_clicking
from .page_copy import PageCopy

_SCRIPT = (files(__package__) / "views.js").read_text("utf-8")
_HAS_TIMER = "document.scrapyGalleryHasTimer === true"
_DEEPEST = 3  # such as a tab, a tile in it, and a thumbnail in that album
_PATIENCE = 3  # clicks in vain on a row of controls, beyond those that its successes have earned
_FEW_PICTURES, _TURNS_OF_A_TIMER = 3, 8
_MOST_IN_A_VIEW = 5000  # pictures

Path = tuple[Control, ...]


class _Click(NamedTuple):
    path: Path  # the clicks that bring its control into view
    control: Control
    may_miss: bool = True  # an arrow is clicked again although one click has shown nothing new


class Rows:
    """Counts what each row of controls has given. One without a future is no longer clicked."""

    def __init__(self) -> None:
        self.hits, self.misses = Counter[str](), Counter[str]()

    def is_hopeless(self, control: Control) -> bool:
        return self.misses[control.row] >= _PATIENCE + 2 * self.hits[control.row]


class Views:
    """Explores one page. `pages_in_vain` counts, for the whole crawl, where a row gave nothing."""

    def __init__(
        self, copy_of: Callable[[Any], PageCopy], most_clicks: int, pages_in_vain: Counter[str]
    ) -> None:
        self._copy_of, self._clicks_left, self._pages_in_vain = copy_of, most_clicks, pages_in_vain
        self._rows = Rows()
        self._queue: deque[_Click] = deque()
        self._queued: set[tuple[object, ...]] = set()
        self._shown: Path = ()
        self._known: set[str] = set()
        self._places: list[dict[str, Any]] = []  # of the new pictures
        self._links: dict[str, str] = {}  # by a control's key
        self._is_at_route = self.is_at_limit = self.was_refused = False

    async def unfold(self, page: Any) -> None:
        """Add the other views' pictures to a page. If a script breaks, those found so far count."""
        with suppress(Error, TypeError):
            self._is_at_route = bool(route_of(page.url))
            await self._new_pictures(page)
            has_timer = len(self._known) <= _FEW_PICTURES and await page.evaluate(_HAS_TIMER)
            controls = await self._controls(page, len(self._known), True) + [TIME] * has_timer
            self._add((), [c for c in controls if self._pages_in_vain[c.row] < _PATIENCE])
            if self._queue and self._clicks_left and page.context.browser:
                async with self._copy_of(page) as copy:
                    await self._explore(copy)
        self._pages_in_vain.update(self._rows.misses.keys() - self._rows.hits.keys())
        if self._places or self._links:
            order = {"step": "add", "places": self._places, "links": self._links}
            await page.evaluate(_SCRIPT, order)

    async def _explore(self, copy: PageCopy) -> None:
        await copy.load()
        await self._new_pictures(copy.page)  # a page may choose some by chance
        while self._queue:
            if self._rows.is_hopeless((click := self._queue.popleft()).control):
                continue
            if not self._clicks_left:
                self.is_at_limit = bool(self._rows.hits)
                return
            self._clicks_left -= 1
            before = await self._reach_and_press(copy, click)
            if before is not None:
                await self._note_view(copy, click, before)

    async def _reach_and_press(self, copy: PageCopy, click: _Click) -> str | None:
        """Make a click and those that lead to it. Return the URL before it, or None on failure."""
        path = (*click.path, click.control)
        # A tile or a tab that is still there shows the same from any view.
        starts = [at for at, each in enumerate(path) if not each.turns_the_page][::-1]
        starts = [len(click.path)] * (self._shown == click.path) + starts
        self._shown = path
        for at in starts:
            if (before := await _press_all(copy, path[at:])) is not None:
                return before
        await copy.load()
        return await _press_all(copy, path)

    async def _note_view(self, copy: PageCopy, click: _Click, before: str) -> None:
        """Keep what a click has shown, and queue the clicks that go on from there."""
        control, path = click.control, (*click.path, click.control)
        is_elsewhere = copy.page.url.partition("#")[0] != before.partition("#")[0]
        if (url := copy.leaving_for or (copy.page.url * is_elsewhere)) and not control.is_arrow:
            self._links[control.key] = url
            self._rows.hits[control.row] += 1
            await copy.load()
            self._shown = ()
            return

        new = await self._new_pictures(copy.page)
        for _ in range(_TURNS_OF_A_TIMER if control is TIME else 0):
            if not new:
                await copy.settle()
                new = await self._new_pictures(copy.page)
        if control.is_pictured and len(new) == 1:  # as in a lightbox
            self._links[control.key] = new[0]["source"]
        else:
            self._places += new
        self._rows.hits.update({each.row for each in path} if new else ())
        self._rows.misses[control.row] += not new
        self.was_refused |= copy.was_refused and not new

        further = []
        if sum(not each.turns_the_page for each in path) < _DEEPEST:
            further = await self._controls(copy.page, len(new))
        if control.is_arrow:
            further = [each for each in further if not each.is_arrow]
            if new or click.may_miss:
                self._queue.appendleft(_Click(path, control, may_miss=bool(new)))
        # A tile that has shown nothing new may have opened a slide show, whose arrow will tell.
        self._add(path, further, is_urgent=not new)

    def _add(self, path: Path, controls: list[Control], is_urgent: bool = False) -> None:
        view = tuple(each for each in path if not each.turns_the_page)
        for control in controls:
            name = control.row, control.key, view * control.turns_the_page
            if name not in self._queued:
                self._queued.add(name)
                (self._queue.appendleft if is_urgent else self._queue.append)(_Click(path, control))

    async def _controls(
        self, page: Any, pictures: int, is_first_view: bool = False
    ) -> list[Control]:
        found = [Control(**each) for each in await page.evaluate(_SCRIPT, {"step": "controls"})]
        # A dialog that no click has opened asks something of the user.
        found = [each for each in found if not (is_first_view and each.is_in_dialog)]
        return worth_clicking(found, pictures, is_at_route=self._is_at_route)

    async def _new_pictures(self, page: Any) -> list[dict[str, Any]]:
        places = await page.evaluate(_SCRIPT, {"step": "pictures"})
        new = [place for place in places if place["source"] not in self._known]
        self._known.update(place["source"] for place in new)
        return new[:_MOST_IN_A_VIEW]


async def _press_all(copy: PageCopy, controls: Path) -> str | None:
    """Click some controls in turn. Return the URL before the last, or None if one is not there."""
    before = None
    for control in controls:
        before, copy.leaving_for, copy.was_refused = copy.page.url, "", False
        order = {"step": "click", "key": control.key, "row": control.row}
        if control is not TIME and not await copy.page.evaluate(_SCRIPT, order):
            return None
        await copy.settle()
    return before
