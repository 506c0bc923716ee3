"""Why something was not stored, in words, and what to try about it."""

from scrapy import exceptions
from scrapy.spidermiddlewares.httperror import HttpError
from scrapy.utils.response import response_status_message

from .._network.refusal import Refused
from .._storage.names import printable

NO_LIST = "no list of links found"
NEEDS_SCRIPTS = "no list found, and the page seems to need JavaScript"
NO_PICTURE = "no picture found on the page"
NOT_A_PICTURE = "not a picture"
NOTHING_NEW = "an album whose links all stand in other albums too"
PICTURE_LIMIT = "past GALLERY_MAX_PICTURES"
PAGE_LIMIT = "past GALLERY_MAX_PAGES"
TOO_DEEP = "an album deeper than GALLERY_ALBUM_DEPTH"
PAST_DEPTH_LIMIT = "past DEPTH_LIMIT"
OFF_SITE = "an album on another site"
LOST = "the request was dropped or its handling crashed; see the log"

_ADVICE = {
    "robots.txt": "The site asks crawlers to keep out. With its owner's leave, pass "
    "-s ROBOTSTXT_OBEY=False.",
    "HTTP 401": "The site wants a login. Put it in the URL, or pass a browser's cookies.txt with "
    "--cookies FILE (-s GALLERY_COOKIES=FILE).",
    "HTTP 403": "If it opens in your browser, pass the browser's cookies.txt with --cookies FILE "
    "(-s GALLERY_COOKIES=FILE).",
    "HTTP 404": "Check the URL.",
    "HTTP 429": "Slow down with -s DOWNLOAD_DELAY=5 and run the same command again.",
    "HTTP 5": "Run the same command again later; it fetches only what is missing.",
    "JavaScript": "Render it with --browser (-s GALLERY_BROWSER=True), which needs the [browser] "
    "extra.",
    NO_LIST: "See what the page offers with `scrapy clusters URL`, and name one right link with "
    "--example URL (-a example=URL).",
    NO_PICTURE: "See whether the right links were chosen with `scrapy clusters URL`.",
    "private address": "If you trust the site, pass -s GALLERY_ALLOW_PRIVATE=True.",
    "certificate": "If you trust the site, pass -s DOWNLOAD_VERIFY_CERTIFICATES=False.",
    "host name": "Check the URL and your connection.",
    "connection": "Check the URL, and run the same command again later.",
    OFF_SITE: "To enter it, pass -s GALLERY_STAY_ON_SITE=False.",
}
_OF_EXCEPTION = {
    exceptions.CannotResolveHostError: "the host name was not found",
    exceptions.DownloadConnectionRefusedError: "the connection was refused",
    exceptions.DownloadTimeoutError: "the connection timed out",
    exceptions.ResponseDataLossError: "the body was cut short",
    exceptions.DownloadCancelledError: "larger than DOWNLOAD_MAXSIZE",
}


def reason_for(error: BaseException) -> str:
    text = printable(str(error))[:200]
    if isinstance(error, HttpError):
        return f"HTTP {response_status_message(error.response.status)}"
    if isinstance(error, Refused):
        return text
    if isinstance(error, exceptions.IgnoreRequest):
        return text[:1].lower() + text[1:] or "ignored by a middleware"
    if "certificate" in str(error).lower() or "VerificationError" in str(error):
        return "the site's certificate could not be verified"
    for kind, reason in _OF_EXCEPTION.items():
        if isinstance(error, kind):
            return reason
    if isinstance(error, exceptions.DownloadFailedError):
        return "the connection was lost" + (" in the TLS handshake" if "SSL" in text else "")
    return f"{type(error).__name__}: {text}"


def advice_for(reason: str) -> str:
    return next((advice for sign, advice in _ADVICE.items() if sign in reason), "")
