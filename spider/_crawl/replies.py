"""What a request comes to: a file, a page or a failure."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from enum import Enum, auto

from scrapy.exceptions import IgnoreRequest
from scrapy.http import Response
from scrapy.spidermiddlewares.httperror import HttpError
from scrapy.utils.asyncio import run_in_thread

from .._decide.candidates import Failed
from .._files.download import Download
from .._files.file_types import FileTypes
from .._files.formats import Format, any_format_of, claims_other_media
from .._network.memory import FINAL
from .._network.refusal import AlreadyRead, Excluded
from .._page.document import is_readable
from .._storage.entry import Fetch
from .._storage.names import printable
from .._storage.saving import SLOW_TO_READ
from . import reasons


class Cause(Enum):
    GONE = auto()
    REFUSED = auto()  # the site has it, and will not give it now
    TEMPORARY = auto()  # a later run may well get it
    OTHER_FILE = auto()
    OTHER_PICTURE = auto()


@dataclass
class Failure(Failed):
    cause: Cause = Cause.TEMPORARY

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        if isinstance(error, AlreadyRead):
            return Redirected(str(error), url=error.url)
        if isinstance(error, Excluded):
            return cls(str(error), Cause.OTHER_FILE)
        status = error.response.status if isinstance(error, HttpError) else 0
        if status in (400, 404, 410, 501):
            return cls(reasons.reason_for(error), Cause.GONE)
        is_refused = status in (401, 402, 403, 451) or (
            isinstance(error, IgnoreRequest) and "Forbidden by robots.txt" in str(error)
        )
        return cls(reasons.reason_for(error), Cause.REFUSED if is_refused else Cause.TEMPORARY)


@dataclass
class Redirected(Failure):
    """A redirect that was not followed, as its page was read before."""

    url: str = ""


Reply = Download | Response | Failure
Ask = Callable[[Fetch], Awaitable[Reply]]  # makes a request at once, past the scheduler


async def reply_of(response: Response, types: FileTypes) -> Reply:
    if not 200 <= response.status < 300:
        return Failure.of(HttpError(response))
    if format := any_format_of(response.body):
        if not types.wants_to_see(format, FINAL in response.meta):
            return Failure(why_unwanted(format, types), Cause.OTHER_FILE)
        is_large = len(response.body) > SLOW_TO_READ or "gallery_spool" in response.meta
        download = await run_in_thread(Download.of, response) if is_large else Download.of(response)
        assert download
        return download
    claimed = response.headers.get("Content-Type") or b""
    if claimed.startswith(b"video/") and not types.wants(Format("", "video/")):
        return Failure(reasons.FILM, Cause.OTHER_FILE)
    if claims_other_media(claimed):
        return Failure(not_a_picture(response), Cause.OTHER_FILE)
    if not (response.body and is_readable(response)):
        return Failure(not_a_picture(response), Cause.REFUSED)
    return response


def why_unwanted(format: Format, types: FileTypes) -> str:
    if types.is_narrowed:
        return reasons.OTHER_TYPE
    if format.is_film:
        return reasons.FILM
    return f"{reasons.NOT_A_PICTURE}: the server sent {format.media_type}"


def not_a_picture(response: Response) -> str:
    what = (response.headers.get("Content-Type") or b"").decode("latin-1").partition(";")[0]
    if not response.body or b"<" in response.body[:20]:
        what = "a page" if response.body else "an empty body"
    return f"{reasons.NOT_A_PICTURE}: the server sent {printable(what)[:60] or 'something else'}"
