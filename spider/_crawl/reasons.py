"""Why something was not stored, in words, and what to try about it."""

from collections.abc import Container

from scrapy import exceptions
from scrapy.spidermiddlewares.httperror import HttpError
from scrapy.utils.response import response_status_message

from .._decide.rules import LEFT_IN_DOUBT, OFF_SITE, SENT_AWAY, TOO_OLD
from .._extract.obstacles import CONSENT_PAGE, TAKES_THE_USER, WAS_LEFT
from .._network.refusal import NO_CHROMIUM, Refused, RobotsUnreadable
from .._storage.names import printable

NO_LIST = "no list of links found"
NEEDS_SCRIPTS = "no list found, and the page seems to need JavaScript"
NO_PICTURE = "no picture found on the page"
NOT_A_PICTURE = "not a picture"
PICTURE_LIMIT = "past GALLERY_MAX_PICTURES"
PAGE_LIMIT = "past GALLERY_MAX_PAGES"
TOO_DEEP = "an album deeper than GALLERY_ALBUM_DEPTH"
PAST_DEPTH_LIMIT = "past DEPTH_LIMIT"
FILM = "a film"
PLAYER = "a player whose file the page does not name"
OTHER_TYPE = "not of GALLERY_TYPES"
TOO_SMALL = "smaller than GALLERY_MIN_SIZE"
UP_TO_DATE = "the rest of the list is in the store"
DELETED = "deleted from the store since it was saved"
PLACEHOLDER = "the server sent a notice in the picture's place"
OTHER_PICTURE = "the server sent another picture"
SMALLER_COPY = "a smaller copy, as the original was not to be had"
ONLY_THUMBNAIL = "a thumbnail, as the page names no larger copy"
NOT_BETTERED = "kept as it was, as no better copy was to be had"
SHORT = "the album has more than its pages list"
LIST_CUT_SHORT = "the feed or the file that lists the pictures is cut short"
FEED_IS_SHORT = "the feed holds only the newest items"
NEWEST_ONLY = (
    "A feed often holds only the newest items. For older ones, start from the gallery's page."
)
NOTHING_ON_PAGE = "the pager names a page that has nothing new"
EMPTY_PAGE = "the pager names a page that is empty"
NOT_OF_THE_LIST = "the pager promised more of the list, and led to another kind of page"
SCROLL_LIMIT = "the list was still growing at the scroll limit"
VIEW_REFUSED = "a tab or a tile was left: a script would ask the site for more than a plain file"
ONLY_UNLIKELY = "no picture was clearly the gallery's, so the likeliest were taken"
EMPTY_GALLERY = "an empty gallery was left: only a script fills it"
THUMBNAIL_ACTS = "a thumbnail's link was left: it looks like an action"
ORIGINAL_ACTS = f"a link to the original{WAS_LEFT}{TAKES_THE_USER}"
TAKE_ACTS = "a --take was not requested, as it looks like an action"
TAKEN_IN_VAIN = "a --take has given no file"
LOGIN_REFUSED = "the site did not take your cookies for a login, and showed what a guest sees"
COOKIE_REPLACED = (
    "The site replaced a cookie of yours, and shows you no more than a guest. "
    "If it should, log in again, and pass your browser's --user-agent and --revisit."
)
NO_COOKIE_SENT = "No cookie that is still valid was for {}, so it was asked as a guest."
ONE_ITEM = "This is one item's page. For its neighbours too, start from its album."
PAGES_SKIPPED = "With --quick, an item's further pictures can be missed; --revisit looks for them."
FROM_FORMAT_1 = (
    "An earlier release wrote this store. To look for better and further pictures, pass --revisit."
)
PAGE_IN_DOUBT = f"{LEFT_IN_DOUBT}: a page with further pictures, which may not be this gallery's"
PICTURE_IN_DOUBT = f"{LEFT_IN_DOUBT}: a picture that may be decoration"
CUT_SHORT = "the picture is cut short on the server"
NOTHING_TO_BE_HAD = "none of its pictures could be had"
NO_ARCHIVE = "an archive could not be written"
COMMAND_FAILED = "the command of --exec failed"
NO_LINKS = "an album's repeats could not be linked"
LOST = "the request was dropped or its handling crashed; see the log"
OF_LIMITS = (OFF_SITE, PAGE_LIMIT, TOO_DEEP, PAST_DEPTH_LIMIT, TOO_OLD)

_COOKIES = (
    "pass --cookies-from-browser NAME, or its cookies.txt with --cookies FILE "
    "(-s GALLERY_COOKIES=FILE)."
)
_SAME_AGENT = "Some sites want that browser's own --user-agent TEXT (-s USER_AGENT=TEXT) too."
_BROWSER = "Render it with --browser (-s GALLERY_BROWSER=True), which needs the [browser] extra."
_LATER = "Run the same command again later; it fetches only what is missing."
_EXAMPLE = "name one right link with --example URL (-a example=URL)."
# The first sign that a reason holds picks the advice.
_ADVICE = {
    TAKE_ACTS: "No flag opens the way to an action. If it is none, give it as a start URL.",
    TAKES_THE_USER: "Such a link may act in your name. If it does not, give it as a start URL.",
    CONSENT_PAGE: "The crawl declares no age and accepts no terms for you. "
    f"Answer in your browser, then {_COOKIES}",
    LOGIN_REFUSED: f"Log in again in your browser, and run the same command. {_SAME_AGENT}",
    NO_CHROMIUM: "Install one with `playwright install chromium`, or your system's own package.",
    FEED_IS_SHORT: "For the older ones, start from the gallery's page.",
    LIST_CUT_SHORT: _LATER,
    TAKEN_IN_VAIN: "It has no picture that is new, or none that could be had.",
    SENT_AWAY: "If that page is the gallery, start from its own URL.",
    CUT_SHORT: "What came of it is kept. Each rerun asks for the whole one.",
    COMMAND_FAILED: "The next run with --exec tries these files again.",
    "stayed down": _LATER,
    "private address": "If you trust the site, pass -s GALLERY_ALLOW_PRIVATE=True.",
    "certificate": "If you trust the site, pass -s DOWNLOAD_VERIFY_CERTIFICATES=False.",
    "host name": "Check the URL and your connection.",
    "connection": "Check the URL and any proxy, and run the same command again later.",
    "robots.txt could not": f"By RFC 9309 nothing may be fetched from it meanwhile. {_LATER}",
    "robots.txt": "The site asks crawlers to keep out. With its owner's leave, pass "
    "-s ROBOTSTXT_OBEY=False.",
    "HTTP 401": f"The site wants a login. Put it in the URL, or {_COOKIES}",
    "HTTP 403": f"If it opens in your browser, {_COOKIES}",
    "HTTP 404": "Check the URL.",
    "HTTP 429": "Slow down with -s DOWNLOAD_DELAY=5 and run the same command again.",
    "HTTP 5": _LATER,
    "quota page": _LATER,
    "in the way": f"Get past it in your browser, then {_COOKIES}",
    "JavaScript": _BROWSER,
    "script": _BROWSER,
    SCROLL_LIMIT: "Raise it with -s GALLERY_BROWSER_SCROLLS=N.",
    SHORT: _BROWSER,
    ONLY_THUMBNAIL: _BROWSER,
    "the pager": f"If it has more in your browser, {_COOKIES}",
    FILM: "To save films too, pass --videos (-s GALLERY_VIDEOS=True).",
    NO_LIST: f"See what the page offers with `scrapy clusters URL`, and {_EXAMPLE}",
    ONLY_UNLIKELY: f"If they are the wrong ones, {_EXAMPLE}",
    NO_PICTURE: "See whether the right links were chosen with `scrapy clusters URL`.",
    OFF_SITE: "To enter it, pass -s GALLERY_STAY_ON_SITE=False.",
}
# What to say instead, where the flag that would be advised is on.
_WITH_FLAG = {
    "GALLERY_BROWSER": "Rendering did not help. Give the URLs of the further pages, if any.",
    "GALLERY_COOKIES": f"The cookies did not get past it. Log in again. {_SAME_AGENT}",
    "example": "See what the page offers with `scrapy clusters URL`.",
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
    if isinstance(error, ValueError):
        return f"bad URL: {text}"
    if isinstance(error, RobotsUnreadable):
        return f"{text}: {reason_for(error.cause)}"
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


def in_the_way(obstacle: str) -> str:
    return obstacle and f"{obstacle} is in the way"


def advice_for(reason: str, in_use: Container[str] = ()) -> str:
    advice = next((advice for sign, advice in _ADVICE.items() if sign in reason), "")
    flags = (flag for flag in _WITH_FLAG if flag in in_use and f" {flag}=" in advice)
    return next((_WITH_FLAG[flag] for flag in flags), advice)
