"""One body: streamed to disk if it is large, and resumed where it breaks."""

import re
import socket
import time
import uuid
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.exceptions import (
    DownloadFailedError,
    DownloadTimeoutError,
    ResponseDataLossError,
    StopDownload,
)
from scrapy.http import Headers, Response

from .._files.file_types import FileTypes
from .._files.formats import any_format_of, claims_other_media, format_of, is_cut_short
from .._storage.entry import StoreError
from .rate import Pace
from .refusal import PASSING_STATUSES, Refused
from .waiting import backoff, pause

LARGE = 48 * 2**20
_PROGRESS = 16 * 2**20  # bytes in one answer, after which a break is not held against the server
_ERROR_PAGE = 2**20
_HEAD = 64 * 1024
_MOST_BREAKS, _MOST_REFUSALS = 20, 5
_RANGE = re.compile(rb"bytes (\d{1,15})-\d+/(\d{1,15}|\*)")
_WITH_ENDING = ("jpg", "png", "gif", "webp")
_BROKEN = (DownloadFailedError, DownloadTimeoutError, ResponseDataLossError)


@dataclass(frozen=True)
class SizeLimits:
    """0 is no limit."""

    in_memory: int
    film: int
    types: FileTypes
    spool_folder: Path | None


def _validator(headers: Headers) -> bytes | None:
    """Return what `If-Range` takes. An encoded body may be encoded otherwise the next time."""
    tag = headers.get("ETag")
    if headers.get("Content-Encoding") not in (None, b"identity"):
        return None
    return tag if tag and not tag.startswith(b"W/") else headers.get("Last-Modified")


def is_streamed(headers: Headers, length: int) -> bool:
    return length > LARGE and headers.get("Content-Encoding") in (None, b"identity")


class Transfer:
    """Scrapy's signals feed `on_headers` and `on_bytes`. A large body ends in `gallery_spool`.

    `can_stream` says that the download handler asks this, as its `Flow`, what to do with the bytes.
    """

    def __init__(
        self, crawler: Crawler, request: Request, limits: SizeLimits, can_stream: bool
    ) -> None:
        self._crawler, self._request, self._limits = crawler, request, limits
        self._can_stream = can_stream
        self.pace: Pace | None = None  # of the answer under way
        self.heard_at = time.monotonic()
        self._spool: IO[bytes] | None = None
        self._has_ranges = True
        self._refusal: Exception | None = None
        self._start_over(Headers(), 0)

    def _start_over(self, headers: Headers, total: int) -> None:
        self._drop_spool()
        self._headers, self._total = headers, total
        self._validator = _validator(headers) if total and self._has_ranges else None
        self._chunks: list[bytes] = []
        self._head, self._received, self._in_answer = b"", 0, 0
        self._is_aside = False  # the answer under way is no part of the body

    def on_headers(self, headers: Headers, length: object) -> None:
        self.heard_at, self._in_answer = time.monotonic(), 0
        part = _RANGE.match(headers.get("Content-Range") or b"")
        size = length if isinstance(length, int) else 0
        if self.pace:
            self.pace.length = size
        start, total = (int(part[1]), int(part[2].replace(b"*", b"0"))) if part else (0, size)
        # The signal does not give the status. What came so far outlasts an error page.
        self._is_aside = bool(self._received) and not part and size < min(self._total, _ERROR_PAGE)
        if self._is_aside:
            return
        if not self._received and not start:
            self._start_over(headers, total)
        elif (start, total) != (self._received, self._total) or _validator(headers) not in (
            None,
            self._validator,
        ):
            self._has_ranges = False  # the file has changed, or the server ignores `Range`
            self._start_over(headers, total)
            if start:
                self._refuse(ResponseDataLossError("another part than was asked for"))

    @property
    def is_on_disk(self) -> bool:
        """Whether the answer under way goes to the spool."""
        has_folder = bool(self._limits.spool_folder)
        return has_folder and not self._is_aside and is_streamed(self._headers, self._total)

    def on_socket(self, connection: socket.socket) -> None:
        if self.pace:
            self.pace.narrow(connection)

    def rest_after(self, count: int) -> float:
        """Return how long the rate limit lets nothing be read, after so many bytes."""
        if rest := self.pace.rest_after(count) if self.pace else 0:
            self.heard_at = time.monotonic() + rest  # which is not the server's silence
        return rest

    def on_bytes(self, data: bytes) -> None:
        self.heard_at = max(self.heard_at, time.monotonic())
        if self._is_aside:
            return
        self._received += len(data)
        self._in_answer += len(data)
        if len(self._head) < _HEAD:
            self._head += data[:_HEAD]
        is_spooled = self.is_on_disk
        self._check_size(is_spooled and self._can_stream)
        if is_spooled:
            self._write(data)
        elif self._validator:
            self._chunks.append(data)

    def _check_size(self, is_on_disk: bool) -> None:
        limits, size = self._limits, max(self._total, self._received)
        if not 0 < limits.in_memory < size:
            return
        format = any_format_of(self._head)
        is_wanted = format is not None and limits.types.wants(format)
        is_other = (
            format.is_film or format.is_document
            if format
            else claims_other_media(self._headers.get("Content-Type"))
        )
        if not is_other:
            self._refuse(Refused("larger than DOWNLOAD_MAXSIZE"))
        elif is_wanted and not is_on_disk:
            self._refuse(Refused("larger than DOWNLOAD_MAXSIZE, and it could not be streamed"))
        elif is_wanted and 0 < limits.film < size:
            self._refuse(Refused("larger than GALLERY_MAX_FILM_SIZE"))

    def _refuse(self, error: Exception) -> None:
        self._refusal = error
        raise StopDownload(fail=False)

    def _write(self, data: bytes) -> None:
        assert self._limits.spool_folder
        try:
            self._spool = self._spool or (self._limits.spool_folder / uuid.uuid4().hex).open(
                "wb", 0
            )
            while data:
                data = data[self._spool.write(data) :]
        except OSError as error:
            self._refuse(
                StoreError(f"cannot write to the store {self._limits.spool_folder}: {error}")
            )

    def _drop_spool(self) -> None:
        if self._spool:
            self._spool.close()
            Path(self._spool.name).unlink(missing_ok=True)
            self._spool = None

    async def run(self, attempt: Callable[[], Awaitable[Response]]) -> Response:
        try:
            return await self._until_whole(attempt)
        finally:
            self._drop_spool()
            self._request.headers.pop("Range", None)
            self._request.headers.pop("If-Range", None)

    async def _until_whole(self, attempt: Callable[[], Awaitable[Response]]) -> Response:
        breaks = refusals = 0
        while True:
            before = self._received
            error: Exception = ResponseDataLossError("only a part of the body came")
            try:
                response = await attempt()
            except _BROKEN as broken:
                error = broken
            else:
                if self._refusal:
                    raise self._refusal
                is_put_off = self._is_aside and response.status in PASSING_STATUSES
                if is_put_off and (refusals := refusals + 1) <= _MOST_REFUSALS:
                    await pause(self._crawler, backoff(self._crawler.settings, refusals))
                    continue
                if final := self._final(response):
                    return final
            breaks += self._in_answer < _PROGRESS
            if (
                not (self._validator and before < self._received < self._total)
                or breaks > _MOST_BREAKS
            ):
                raise error
            self._request.headers["Range"] = f"bytes={self._received}-"
            self._request.headers["If-Range"] = self._validator

    def _final(self, response: Response) -> Response | None:
        """Return the whole response, or None while a part of its body is missing."""
        if self._is_aside and response.status != 206:
            return response
        if "download_stopped" in response.flags or response.status not in (200, 206):
            status = 200 if response.status == 206 else response.status
            return response.replace(
                status=status, body=self._head if self._spool else response.body
            )
        if (response.status == 200 and not self._spool) or 0 < self._total <= self._received:
            return self._whole(response)
        # Of a part of unknown total length, only the file's own ending can tell.
        format = format_of(response.body)
        if (
            format
            and format.suffix in _WITH_ENDING
            and not (self._total or is_cut_short(response.body))
        ):
            return response.replace(status=200)
        return None

    def _whole(self, last: Response) -> Response:
        if last.status == 200 and not self._spool:
            return last
        headers = self._headers.copy()
        headers.pop("Content-Range", None)
        headers["Content-Length"] = str(self._total)
        body = b"".join(self._chunks) or last.body
        if self._spool:
            self._spool.close()
            self._request.meta.update(gallery_spool=self._spool.name, dont_cache=True)
            self._spool, body = None, self._head
        return last.replace(status=200, headers=headers, body=body, flags=[])
