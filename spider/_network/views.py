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
from .controls import FEW_PICTURES, TIMER, Control, Element, Kind, worth_clicking
from .page_copy import PageCopy

_SCRIPT = (files(__package__) / "views.js").read_text("utf-8")
_HAS_TIMER = "document.scrapyGalleryHasTimer === true"
_DEEPEST = 3  # such as a tab, a tile in it, and a thumbnail in that album
_PATIENCE = 3  # clicks in vain on a row of controls, beyond those that its successes have earned
_MOST_WAITS = 2  # for a slow change, of the page's own time
_MOST_WAITS_FOR_A_TIMER = 8

Path = tuple[Control, ...]
Place = dict[str, Any]  # a picture's source, its markup, and the elements above it


class _Click(NamedTuple):
    path: Path  # the clicks that bring its control into view
    control: Control
    may_miss: bool = True  # an arrow is clicked again although this click shows nothing new


class Views:
    """Explores one page. `pages_in_vain` counts, for the whole crawl, where a row gave nothing."""

    def __init__(
        self, copy_of: Callable[[Any], PageCopy], most_clicks: int, pages_in_vain: Counter[str]
    ) -> None:
        self._copy_of, self._clicks_left, self._pages_in_vain = copy_of, most_clicks, pages_in_vain
        self._hits, self._misses = Counter[str](), Counter[str]()  # by row
        self._queue: deque[_Click] = deque()
        self._queued: set[tuple[str, Path]] = set()
        self._shown: Path = ()  # the clicks that have led to the copy's view
        self._known: set[str] = set()  # the pictures' sources
        self._places: list[Place] = []
        self._links: dict[str, str] = {}  # by `_name_of` a control
        self._is_at_route = self.is_at_limit = self.was_refused = False

    async def unfold(self, page: Any) -> None:
        """Add the other views' pictures to a page. If a script breaks, those found so far count."""
        with suppress(Error):
            await self._queue_first_view(page)
            if self._queue and self._clicks_left and page.context.browser:
                async with self._copy_of(page) as copy:
                    await self._explore(copy)
        self._pages_in_vain.update(self._misses.keys() - self._hits.keys())
        if self._hits:
            order = {"step": "add", "places": self._places, "links": self._links}
            await page.evaluate(_SCRIPT, order)

    async def _queue_first_view(self, page: Any) -> None:
        self._is_at_route = bool(route_of(page.url))
        shown = await self._new_pictures(page)
        # A dialog that no click has opened asks something of the user.
        elements = [each for each in await _elements_on(page) if not each.is_in_dialog]
        controls = worth_clicking(elements, _in_content(shown), is_at_route=self._is_at_route)
        if _in_content(shown) <= FEW_PICTURES and await page.evaluate(_HAS_TIMER):
            controls.append(TIMER)
            self._places += shown  # they may have passed by the end
        self._add((), [each for each in controls if self._pages_in_vain[each.row] < _PATIENCE])

    async def _explore(self, copy: PageCopy) -> None:
        await copy.load()
        self._places += await self._new_pictures(copy.page)
        while self._queue:
            click = self._queue.popleft()
            if self._misses[click.control.row] >= _PATIENCE + 2 * self._hits[click.control.row]:
                continue
            if not self._clicks_left:
                self.is_at_limit = bool(self._hits)
                return
            self._clicks_left -= 1
            if not await self._reach_and_press(copy, click):
                continue
            if copy.other_page:
                await self._note_link(copy, click.control)
            else:
                await self._note_view(copy, click)

    async def _reach_and_press(self, copy: PageCopy, click: _Click) -> bool:
        """Make a click and as many as need be of those that lead to it. Return whether it was."""
        path = (*click.path, click.control)
        starts = [len(click.path)] if self._shown == click.path else []
        starts += reversed([at for at, each in enumerate(path) if each.kind is Kind.TAB])
        self._shown = path
        for at in dict.fromkeys(starts):
            if await _press_all(copy, path[at:]):
                return True
        await copy.load()
        return await _press_all(copy, path)

    async def _note_link(self, copy: PageCopy, control: Control) -> None:
        self._links[_name_of(control)] = copy.other_page
        self._hits[control.row] += 1
        await copy.load()
        self._shown = ()

    async def _note_view(self, copy: PageCopy, click: _Click) -> None:
        """Keep what a click has shown, and queue the clicks that go on from there."""
        control, path = click.control, (*click.path, click.control)
        new = await self._wait_for_pictures(copy, control)
        self._places += new
        if new:
            self._hits.update({each.row for each in path})
        else:
            self._misses[control.row] += 1
            self.was_refused |= copy.was_refused

        further = []
        if len(_tabs_of(path)) < _DEEPEST:
            elements = await _elements_on(copy.page)
            further = worth_clicking(elements, _in_content(new), is_at_route=self._is_at_route)
        # A tile that has shown nothing new may have opened a slide show, whose arrow will tell.
        self._add(path, further, is_urgent=not new)
        if control.kind is Kind.ARROW and (new or click.may_miss):
            self._queue.appendleft(_Click(path, control, may_miss=bool(new)))

    def _add(self, path: Path, controls: list[Control], is_urgent: bool = False) -> None:
        """Queue the controls of a view, unless another view has had them."""
        clicks = []
        for control in controls:
            name = control.key, () if control.kind is Kind.TAB else _tabs_of(path)
            if name not in self._queued:
                self._queued.add(name)
                clicks.append(_Click(path, control))
        if is_urgent:
            self._queue.extendleft(reversed(clicks))
        else:
            self._queue.extend(clicks)

    async def _wait_for_pictures(self, copy: PageCopy, control: Control) -> list[Place]:
        for _ in range(_MOST_WAITS_FOR_A_TIMER if control is TIMER else _MOST_WAITS):
            if new := await self._new_pictures(copy.page):
                return new
            await copy.settle()
        return await self._new_pictures(copy.page)

    async def _new_pictures(self, page: Any) -> list[Place]:
        places = await _ask(page, "pictures")
        new = [place for place in places if place["source"] not in self._known]
        self._known.update(place["source"] for place in new)
        return new


async def _ask(page: Any, step: str) -> list[dict[str, Any]]:
    """Return a list from views.js. A page that has replaced the browser's globals may give none."""
    answer = await page.evaluate(_SCRIPT, {"step": step})
    return answer if isinstance(answer, list) else []


async def _elements_on(page: Any) -> list[Element]:
    return [Element(**each) for each in await _ask(page, "controls")]


def _in_content(places: list[Place]) -> int:
    return sum(place["is_content"] for place in places)


def _tabs_of(path: Path) -> Path:
    """Return the clicks that have chosen a view, as opposed to turning its pages."""
    return tuple(dict.fromkeys(each for each in path if each.kind is Kind.TAB or each.picture))


def _name_of(control: Control) -> str:
    """Return what views.js finds a control by. A tile of another view is known by its picture."""
    return f"picture {control.picture}" if control.picture else control.key


async def _press_all(copy: PageCopy, controls: Path) -> bool:
    """Click some controls in turn, and return False if one is not there."""
    for control in controls:
        copy.forget_last_click()
        order = {"step": "click", "key": control.key}
        if control is not TIMER and not await copy.page.evaluate(_SCRIPT, order):
            return False
        await copy.settle()
    return True
