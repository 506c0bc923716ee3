"""Scrapy holds each body in memory, so this bounds how many large ones are on their way."""

from dataclasses import dataclass

from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.exceptions import StopDownload
from scrapy.http import Headers, Response

from .._files.budget import DECODING
from .._files.file_types import FileTypes
from .._files.formats import any_format_of, claims_other_media
from .._page.document import MOST_BYTES
from .refusal import Refused
from .transfer import is_streamed
from .waiting import pause

FINAL = "gallery_final"  # in `meta`: no other copy depends on this one
_LEAST_TO_DECODE = 32 * 2**20  # a smaller budget would leave plain pictures uncompared
_POLL = 0.02
_ENOUGH_TO_TELL = 4096


@dataclass(slots=True)
class _Body:
    reserved: int
    announced: int = 0
    received: int = 0
    head: bytes = b""
    is_other_media: bool = False
    is_on_disk: bool = False
    refused: bool = False


class MemoryBudgetMiddleware:
    """A request reserves the size of recent bodies before it is sent, and waits for room.

    The pictures that are being decoded take room too.

    One that turns out to need more than is left is broken off and sent again with a reservation
    of the right size. The oldest download is never broken off, so there is always progress.
    """

    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self._budget = crawler.settings.getint("GALLERY_DOWNLOAD_BUDGET")
        DECODING.limit = max(self._budget, _LEAST_TO_DECODE)
        self._types = FileTypes(crawler.settings)
        self._bodies: dict[Request, _Body] = {}
        self._reserved = 0
        self._usual_size = 0
        crawler.signals.connect(self._headers_received, signals.headers_received)
        crawler.signals.connect(self._bytes_received, signals.bytes_received)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "MemoryBudgetMiddleware":
        return cls(crawler)

    async def process_request(self, request: Request) -> None:
        while True:
            size = max(request.meta.get("gallery_size", 0), self._usual_size)
            if not self._reserved or self._reserved + DECODING.in_use + size <= self._budget:
                break
            await pause(self._crawler, _POLL)
        self._bodies[request] = _Body(size)
        self._reserved += size

    def _headers_received(self, headers: Headers, body_length: object, request: Request) -> None:
        if body := self._bodies.get(request):
            body.is_other_media = claims_other_media(headers.get("Content-Type"))
            body.is_on_disk |= isinstance(body_length, int) and is_streamed(headers, body_length)
            if isinstance(body_length, int) and not (body.is_other_media or body.is_on_disk):
                body.announced = body_length
                self._grow(request, body, body_length)

    def _bytes_received(self, data: bytes, request: Request) -> None:
        if not (body := self._bodies.get(request)):
            return
        body.received += len(data)
        if len(body.head) < _ENOUGH_TO_TELL:
            body.head += data[:_ENOUGH_TO_TELL]
        elif self._is_unwanted(request, body):
            raise StopDownload(fail=False)  # its start is enough to report it
        elif max(body.announced, body.received) > MOST_BYTES and not any_format_of(body.head):
            body.refused = True
            raise StopDownload
        if body.received > body.reserved and not body.is_on_disk:
            self._grow(request, body, body.received * 3 // 2)

    def _is_unwanted(self, request: Request, body: _Body) -> bool:
        if format := any_format_of(body.head):
            return not self._types.wants_to_see(format, FINAL in request.meta)
        return body.is_other_media

    def _grow(self, request: Request, body: _Body, size: int) -> None:
        if size <= body.reserved:
            return
        others = self._reserved - body.reserved
        is_over = others + size > self._budget and size > self._budget // 64
        if is_over and others and request is not next(iter(self._bodies)):
            request.meta["gallery_size"] = size if body.announced else 2 * size
            raise StopDownload
        self._reserved, body.reserved = others + size, size

    def _release(self, request: Request) -> _Body | None:
        if body := self._bodies.pop(request, None):
            self._reserved -= body.reserved
        return body

    def process_response(self, request: Request, response: Response) -> Response:
        self._release(request)
        self._usual_size = max(len(response.body), self._usual_size // 2)
        return response

    def process_exception(self, request: Request, exception: Exception) -> Request | None:
        body = self._release(request)
        if body is None or not isinstance(exception, StopDownload):
            return None
        if body.refused:
            raise Refused(
                f"not a picture, and larger than the page limit of {MOST_BYTES >> 20} MiB"
            )
        return request.replace(dont_filter=True)
