"""Answering the browser's requests for pictures, so that scripts that wait for them go on."""

import io
import tempfile
from functools import cache
from typing import IO, Any, NamedTuple

from PIL import Image
from playwright.async_api import Error
from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.http import Response

from .._actions.urls import commands
from .._files.formats import format_of
from .._page.urls import names_media
from .._patterns import pattern
from .gate import GUESS, GUEST, PURPOSE, SURE

NOTE_LISTENERS = """{
  const listen = EventTarget.prototype.addEventListener, repeat = window.setInterval;
  Element.prototype.addEventListener = function (kind) {
    if (kind === "error") this.scrapyGalleryListens = true;
    if (kind === "click") this.scrapyGalleryTakesClicks = true;
    return listen.apply(this, arguments);
  };
  window.setInterval = function (_, milliseconds) {
    if (milliseconds > 1000 && milliseconds <= 10000) document.scrapyGalleryHasTimer = true;
    return repeat.apply(window, arguments);
  };
}"""
IS_ONLY_SHOWN = """(url) => {
  const images = document.images, name = url.slice(url.lastIndexOf("/") + 1);
  let isShown = false;
  for (let at = 0; at < images.length; at++) {
    const image = images[at], picture = image.closest("picture");
    const sets = picture ? picture.innerHTML : image.srcset;
    if (image.src !== url && image.currentSrc !== url && sets.indexOf(name) < 0) continue;
    if (image.onerror || image.scrapyGalleryListens) return false;
    isShown = true;
  }
  return isShown;
}"""


class _Kept(NamedTuple):
    response: Response  # without its body, which is on disk
    start: int
    size: int
    spool: str


class PagePictures:
    """What is only on display gets a blank. What a script asks for is fetched once, and kept."""

    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self._excluded = pattern(crawler.settings, "GALLERY_EXCLUDE")
        self._kept: dict[str, _Kept] = {}
        self._handed_over: set[str] = set()
        self._file: IO[bytes] | None = None

    async def answer(self, page: Request, in_markup: set[str], route: Any, asked: Any) -> None:
        if asked.resource_type != "image":
            await route.fallback()
            return
        url = asked.url
        is_wanted = names_media(url) and not (self._excluded and self._excluded.search(url))
        try:
            if not is_wanted or url in in_markup or await asked.frame.evaluate(IS_ONLY_SHOWN, url):
                await route.fulfill(body=blank(), content_type="image/png")
            elif picture := await self._picture(page, url, asked.headers.get("referer", "")):
                await route.fulfill(body=picture[0], content_type=picture[1])
            else:
                await route.abort()
        except Error:
            return  # the page has gone

    async def _picture(self, page: Request, url: str, referer: str) -> tuple[bytes, str] | None:
        if url in self._kept:
            response, spool = self._response(url), self._kept[url].spool
        else:
            is_own = GUEST not in page.meta and not commands(url, page.url)
            meta = {
                PURPOSE: SURE if is_own else GUESS,
                "gallery_sources": [page.url],
                "gallery_referer": [referer, ""],
            }
            try:
                request = Request(url, headers={"Accept": "*/*"}, meta=meta)
                response = await self._crawler.engine.download_async(request)
            except Exception:
                return None
            spool = response.meta.get("gallery_spool", "")
            if is_own and response.status == 200:
                self._keep(url, response, spool)
        if response.status != 200 or not (format := format_of(response.body)):
            return None
        return (blank(), "image/png") if spool else (response.body, format.media_type)

    def _keep(self, url: str, response: Response, spool: str) -> None:
        folder = getattr(self._crawler.spider, "_spool_folder", None)
        self._file = self._file or tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        start = self._file.seek(0, io.SEEK_END)
        bare = Response(response.url, headers=response.headers)
        self._kept[url] = _Kept(bare, start, self._file.write(response.body), spool)

    def _response(self, url: str) -> Response:
        assert self._file
        kept = self._kept[url]
        self._file.seek(kept.start)
        return kept.response.replace(body=self._file.read(kept.size))

    def hand_over(self, request: Request) -> Response | None:
        """Return a picture that the browser has fetched already.

        Each is given once, as the crawl asks again only to get another answer.
        """
        if request.url not in self._kept or request.url in self._handed_over:
            return None
        if not format_of((response := self._response(request.url)).body):
            return None
        self._handed_over.add(request.url)
        if spool := self._kept[request.url].spool:
            request.meta["gallery_spool"] = spool
        return response

    def close(self) -> None:
        if self._file:
            self._file.close()


@cache
def blank() -> bytes:
    """Return the picture that stands in for one which is only displayed."""
    Image.new("1", (600, 400)).save(content := io.BytesIO(), "PNG")
    return content.getvalue()
