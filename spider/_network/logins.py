"""Telling the user's login from the cookies that any visitor gets, and taking it off a guess."""

import re

from scrapy import Request
from scrapy.http import Response
from scrapy.http.cookies import CookieJar
from scrapy.utils.httpobj import urlparse_cached

from .cookies import keep_to_their_hosts
from .gate import GUESS, GUEST, PURPOSE, VIEW

# In `meta`: what has become of the user's cookies, if some were sent.
COOKIES_WERE = "gallery_cookies_were"
SENT, SENT_AS_SESSION, REPLACED = "sent", "sent, and one is named like a session's", "replaced"

_OF_A_SESSION = re.compile(rb"sess|sid|auth|log|member|user|token|remember", re.I)

Cookie = tuple[bytes, bytes]


class GuestMiddleware:
    """Takes the login off a guess. It comes after all that add one, and before the cache.

    A login is whatever the user gave, by any way, and all that a site sets in answer to it.
    """

    def __init__(self) -> None:
        self._for_anyone: set[int] = set()  # the cookies that were set with no login, by `hash`
        self._given: dict[str | None, set[Cookie]] = {}  # by each host that has had a login
        self._have_replaced: set[str | None] = set()
        # The session that a guest is given must not take the place of the user's.
        self._guests_jar = CookieJar()
        keep_to_their_hosts(self._guests_jar)

    def process_request(self, request: Request) -> None:
        meta, headers = request.meta, request.headers
        if self._has_login(request) and meta[PURPOSE] in (VIEW, GUESS):
            meta.setdefault(GUEST, request.url)
        if GUEST in meta:
            headers.pop("Cookie", None)
            headers.pop("Authorization", None)
            meta.update(dont_merge_cookies=True, dont_cache=True)
            self._guests_jar.add_cookie_header(request)

    def _has_login(self, request: Request) -> bool:
        host, headers = urlparse_cached(request).hostname, request.headers
        if GUEST in request.meta or not ("Cookie" in headers or "Authorization" in headers):
            return False
        if host not in self._given:
            given = {
                cookie for cookie in _sent_with(request) if hash(cookie) not in self._for_anyone
            }
            if given or "Authorization" in headers:
                self._given[host] = given
        return host in self._given

    def process_response(self, request: Request, response: Response) -> Response:
        host = urlparse_cached(request).hostname
        if GUEST in request.meta:
            self._guests_jar.extract_cookies(response, request)
        elif host not in self._given:
            self._for_anyone.update(map(hash, _set_by(response)))
        elif given := self._given[host]:
            names = {name for name, _ in given}
            if any(cookie[0] in names and cookie not in given for cookie in _set_by(response)):
                self._have_replaced.add(host)
            sent = SENT_AS_SESSION if any(map(_OF_A_SESSION.search, names)) else SENT
            request.meta[COOKIES_WERE] = REPLACED if host in self._have_replaced else sent
        return response


def _sent_with(request: Request) -> list[Cookie]:
    pairs = b";".join(request.headers.getlist("Cookie")).split(b";")
    return [_cookie(pair) for pair in pairs if pair.strip()]


def _set_by(response: Response) -> list[Cookie]:
    return [_cookie(line.partition(b";")[0]) for line in response.headers.getlist("Set-Cookie")]


def _cookie(pair: bytes) -> Cookie:
    name, _, value = pair.partition(b"=")
    return name.strip(), value.strip()
