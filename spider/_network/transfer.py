"""One body, in as many requests as it takes: resumed where it breaks, and in parts if large."""

import re
import time
import uuid
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from scrapy import Request
from scrapy.exceptions import (
    DownloadFailedError,
    DownloadTimeoutError,
    ResponseDataLossError,
    StopDownload,
)
from scrapy.http import Headers, Response

from .._storage.entry import StoreError
from .._storage.formats import claims_other_media, format_of
from .refusal import Refused

PART = 16 * 2**20
_LARGE = 3 * PART
_HEAD = 64 * 1024
_MOST_BREAKS = 20
_RANGE = re.compile(rb"bytes (\d{1,15})-\d+/(\d{1,15})")
_BROKEN = (DownloadFailedError, DownloadTimeoutError, ResponseDataLossError)


@dataclass(frozen=True)
class SizeLimits:
    """0 is no limit."""

    in_memory: int
    film: int
    wants_films: bool
    spool_folder: Path | None


def _validator(headers: Headers) -> bytes | None:
    """What `If-Range` takes. An encoded body may be encoded otherwise the next time."""
    tag = headers.get("ETag")
    if headers.get("Content-Encoding") not in (None, b"identity"):
        return None
    return tag if tag and not tag.startswith(b"W/") else headers.get("Last-Modified")


def comes_in_parts(headers: Headers, length: int) -> bool:
    return (
        length > _LARGE and headers.get("Accept-Ranges") == b"bytes" and bool(_validator(headers))
    )


class Transfer:
    """Scrapy's signals feed `on_headers` and `on_bytes`. A large body ends in `gallery_spool`."""

    def __init__(self, request: Request, limits: SizeLimits) -> None:
        self._request, self._limits = request, limits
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
        self._is_paused = False

    def on_headers(self, headers: Headers, length: object) -> None:
        self.heard_at, self._in_answer = time.monotonic(), 0
        part = _RANGE.match(headers.get("Content-Range") or b"")
        start, total = (
            map(int, part.groups()) if part else (0, length if isinstance(length, int) else 0)
        )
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

    def on_bytes(self, data: bytes) -> None:
        self.heard_at = time.monotonic()
        self._received += len(data)
        self._in_answer += len(data)
        if len(self._head) < _HEAD:
            self._head += data[:_HEAD]
        in_parts = bool(self._validator and self._limits.spool_folder) and comes_in_parts(
            self._headers, self._total
        )
        self._check_size(in_parts)
        if in_parts:
            self._write(data)
            if self._in_answer > PART and self._received < self._total:
                self._is_paused = True
                raise StopDownload(fail=False)
        elif self._validator:
            self._chunks.append(data)

    def _check_size(self, in_parts: bool) -> None:
        limits, size = self._limits, max(self._total, self._received)
        if not 0 < limits.in_memory < size:
            return
        format = format_of(self._head)
        is_other = (
            format.is_film if format else claims_other_media(self._headers.get("Content-Type"))
        )
        if not is_other:
            self._refuse(Refused("larger than DOWNLOAD_MAXSIZE"))
        elif format and limits.wants_films and not in_parts:
            self._refuse(Refused("larger than DOWNLOAD_MAXSIZE, on a server that gives no ranges"))
        elif format and limits.wants_films and 0 < limits.film < size:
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
        breaks = 0
        while True:
            before, self._is_paused = self._received, False
            error: Exception = ResponseDataLossError("only a part of the body came")
            try:
                response = await attempt()
            except _BROKEN as broken:
                error = broken
            else:
                if self._refusal:
                    raise self._refusal
                is_stopped = "download_stopped" in response.flags and not self._is_paused
                if is_stopped or response.status not in (200, 206):
                    return response.replace(status=200) if response.status == 206 else response
                if (
                    response.status == 200 and not self._spool
                ) or 0 < self._total <= self._received:
                    return self._whole(response)
            breaks += not self._is_paused and self._in_answer < PART
            if (
                not (self._validator and before < self._received < self._total)
                or breaks > _MOST_BREAKS
            ):
                raise error
            last = min(self._received + PART, self._total) - 1 if self._spool else ""
            self._request.headers["Range"] = f"bytes={self._received}-{last}"
            self._request.headers["If-Range"] = self._validator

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
