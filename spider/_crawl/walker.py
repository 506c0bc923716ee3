"""What follows from each response: entries for the books, and pictures for the store."""

from collections.abc import AsyncIterator, Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from scrapy.http import Response
from scrapy.settings import BaseSettings

from .._embed.page_links import PageLinks
from .._embed.pipeline import without_stalling
from .._page.page import PageRefused, is_markup, page_of
from .._page.picture import Picture, find_picture
from .._page.sizes import is_variant
from .._page.urls import is_picture, on_site, site_of, stem_of
from .._ranking.ranking import Options, Ranking
from .._storage.entry import FAILED, READ, SKIPPED, Entry
from .._storage.formats import claims_other_media, format_of
from .._storage.names import place_of, printable
from . import reasons
from .books import Books, Fetch, Step
from .visit import Album, Item, needs_scripts, visit


@dataclass(eq=False)
class AlbumLinks(PageLinks):
    """A page that was ranked already, to tell what it is, and whose targets go in the books."""

    _album: Album = field(repr=False, kw_only=True)
    _output: Callable[[], AsyncIterator[Any]] = field(repr=False, kw_only=True)

    def _rank(self, defaults: Options) -> Ranking:
        return self._album.ranking

    def _follow(self, ranking: Ranking) -> AsyncIterator[Any]:
        return self._output()


class Walker:
    def __init__(self, settings: BaseSettings, books: Books, options: Options) -> None:
        self._books, self._options = books, options
        self._deepest = settings.getint("GALLERY_ALBUM_DEPTH")
        self._stay_on_site = settings.getbool("GALLERY_STAY_ON_SITE")

    async def read(self, response: Response, fetch: Fetch) -> Iterable[Step] | Album:
        entry = fetch.entry
        if format := format_of(response.body):
            if entry.is_index and entry.url != entry.root:
                return self._books.end(entry, READ)
            if entry.is_index:
                return await self._as_own_target(fetch, stem_of(response.url), None, response)
            return await self._books.keep(entry, response.url, response.body, format)
        if not fetch.fallbacks and claims_other_media(response.headers.get("Content-Type")):
            return self._books.end(entry, SKIPPED, _not_a_picture(response))
        if fetch.picture or not is_markup(response) or not response.body:
            return self.fail(fetch, _not_a_picture(response), for_good=True)
        try:
            if fetch.fallbacks:  # this is the item's page at a larger size
                picture = await without_stalling(
                    len(response.body), lambda: find_picture(page_of(response))
                )
                return self._fetch_picture(fetch, response, picture, None)
            options = self._options_for(entry)
            found = await without_stalling(
                len(response.body), lambda: visit(page_of(response), entry, options)
            )
        except PageRefused as refusal:
            return self.fail(fetch, str(refusal))
        return await self._act_on(found, response, fetch)

    def _options_for(self, entry: Entry) -> Options:
        """The example is for the start page; from there, each page guides the next."""
        if entry.url == entry.root:
            return self._options
        return replace(self._options, example=None, guide=entry.guide)

    async def _act_on(
        self, found: Album | Item | None, response: Response, fetch: Fetch
    ) -> Iterable[Step] | Album:
        entry, books = fetch.entry, self._books
        if not entry.is_index and is_picture(entry.url):
            # A page in a picture's place is an error page, unless it shows that very picture.
            name = entry.url.rpartition(":")[2] if ":" in stem_of(entry.url) else entry.url
            if not (isinstance(found, Item) and _shows(found.picture, name)):
                return self.fail(fetch, _not_a_picture(response))
        if isinstance(found, Item) and entry.url == entry.root and entry.is_index:
            return await self._as_own_target(fetch, found.title, found, response)
        if isinstance(found, Item) and not entry.is_index:
            return self._fetch_picture(fetch, response, found.picture, found.larger_page)
        if not isinstance(found, Album):
            if entry.is_index and entry.url != entry.root:
                return books.end(entry, READ)  # a list may end on an empty page
            reason = reasons.NO_LIST if entry.is_index else reasons.NO_PICTURE
            shell = entry.is_index and needs_scripts(page_of(response))
            return books.end(entry, FAILED, reasons.NEEDS_SCRIPTS if shell else reason)
        if entry.is_index:
            return found
        if entry.album_depth >= self._deepest:
            return books.end(entry, SKIPPED, reasons.TOO_DEEP)
        if not self._is_within_reach(response.url, entry.site):
            return books.end(entry, SKIPPED, reasons.OFF_SITE)
        return found if books.may_read_page() else books.end(entry, SKIPPED, reasons.PAGE_LIMIT)

    def _is_within_reach(self, url: str, site: str) -> bool:
        return not self._stay_on_site or on_site(url, site)

    async def enter(self, album: Album, response: Response, fetch: Fetch) -> list[Step]:
        """The page ends only once all that it leads to is in the books."""
        entry, books = fetch.entry, self._books
        parent = Entry(
            entry.root,
            response.url,
            gallery=entry.gallery if entry.is_index else entry.url,
            folder=entry.folder if entry.is_index else place_of(entry),
            page=response.url,
            site=entry.site or site_of(response.url),
            album_depth=entry.album_depth + (not entry.is_index),
            depth=entry.depth + 1,
        )
        targets = [replace(parent, **vars(target)) for target in album.targets]
        if not entry.is_index:
            books.take_room(-1)
        new, steps = await books.admit(targets, entry.key)
        if targets and not (new or entry.is_index or fetch.attempt):
            books.take_room(1)
            return self._without_news(album, response, fetch)
        if (
            album.next_url
            and (new or fetch.attempt or not targets)
            and self._is_within_reach(album.next_url, parent.site)
        ):
            guide = album.ranking.winner.signature if album.ranking.winner else entry.guide
            following = replace(parent, url=album.next_url, is_index=True, guide=guide)
            steps += (await books.admit([following], entry.key))[1]
        return steps + books.end(replace(entry, title=entry.title or album.title), READ)

    def _without_news(self, album: Album, response: Response, fetch: Fetch) -> list[Step]:
        """A list of only known links is a filmstrip after all, if there is a picture beside it."""
        picture = find_picture(page_of(response))
        thumbnails = {target.thumbnail for target in album.targets}
        if picture and picture.node and picture.shown not in thumbnails:
            return self._fetch_picture(fetch, response, picture, None)
        return [*self._books.end(fetch.entry, SKIPPED, reasons.NOTHING_NEW)]

    async def _as_own_target(
        self, fetch: Fetch, title: str, item: Item | None, response: Response
    ) -> Iterable[Step] | Album:
        """The start URL is a picture, or the page of one."""
        entry, steps = self._books.as_target(fetch.entry, printable(title))
        if not any(isinstance(step, Fetch) for step in steps):
            return steps
        fetch = replace(fetch, entry=entry)
        if item is None:
            return await self.read(response, fetch)
        return self._fetch_picture(fetch, response, item.picture, item.larger_page)

    def _fetch_picture(
        self, fetch: Fetch, response: Response, picture: Picture | None, larger_page: str | None
    ) -> list[Step]:
        """Ask for the best size, and keep the lesser ones for when the site has lost it."""
        files = [picture.url, picture.shown] if picture else []
        first, *others = filter(None, dict.fromkeys([*files, *fetch.fallbacks]))
        onward = replace(fetch, page=response.url)
        if larger_page:
            return [replace(onward, url=larger_page, fallbacks=[first, *others])]
        return [replace(onward, url=first, picture=True, fallbacks=others)]

    def fail(self, fetch: Fetch, reason: str, for_good: bool = False) -> Iterable[Step]:
        """A failure that may pass gets no lesser picture: a later run should have the best."""
        if for_good and fetch.fallbacks:
            return [
                replace(fetch, url=fetch.fallbacks[0], picture=True, fallbacks=fetch.fallbacks[1:])
            ]
        entry = replace(fetch.entry, picture_url=fetch.url) if fetch.picture else fetch.entry
        return self._books.end(entry, FAILED, reason)


def _shows(picture: Picture, name: str) -> bool:
    url = name if "/" in name else f"http://site/{name}"
    return is_variant(url, picture.url) or is_variant(url, picture.shown)


def _not_a_picture(response: Response) -> str:
    claimed = (response.headers.get("Content-Type") or b"").decode("latin-1").partition(";")[0]
    what = (
        "an empty body"
        if not response.body
        else "a page"
        if b"<" in response.body[:20]
        else claimed
    )
    return f"{reasons.NOT_A_PICTURE}: the server sent {printable(what)[:60] or 'something else'}"
