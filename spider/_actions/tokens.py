"""A page's anti-forgery tokens. A site asks for one only where a request changes something."""

import re
from functools import cached_property
from urllib.parse import parse_qsl, unquote

from .._page import links
from .._page.action_words import FORGERY_KEY, SESSION_KEY, TOKEN_KEY
from .._page.page import Page
from .._page.urls import names_media, split
from .urls import form_of

_OPAQUE = re.compile(r"[\w+/=:,.-]{8,200}")
_PIECE = re.compile(r"\w{6,}")
_ASSIGNED = re.compile(
    rf"(?:{FORGERY_KEY.pattern}|nonce)\w{{0,12}}['\"]?\s{{0,3}}[:=,]\s{{0,3}}['\"]({_OPAQUE.pattern})['\"]",
    re.I,
)
_NEARLY_ALL = 0.75
_MOST_TOKENS = 20


def may_all_bear_token(urls: list[str]) -> bool:
    rests = [unquote(url).split("/", 3)[-1] for url in urls]
    shared = set(_PIECE.findall(rests[0])).intersection(*map(_PIECE.findall, rests))
    return bool(FORGERY_KEY.search(rests[0])) or any(map(str.isdigit, "".join(shared)))


class Tokens:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._is_harmless: dict[str, bool] = {}

    def borne_by(self, url: str) -> bool:
        _, path, query = split(url)
        if not query and len(path) < 10:
            return False
        text = unquote(f"{path}?{query}")
        borne = [token for token in self._declared if token in text]
        if query and FORGERY_KEY.search(query):
            borne += [value for key, value in parse_qsl(query) if FORGERY_KEY.search(key)]
        return not all(map(self._opens_all, borne))

    @cached_property
    def _declared(self) -> list[str]:
        document = self._page.document
        named = [*document.meta.items()] + [
            (field.get("name", ""), field.get("value", ""))
            for _, field in document.elements("input")
            if field.get("type", "").lower() == "hidden"
        ]
        for _, attributes in document.elements("html", "body"):
            named += attributes.items()
        found = [
            value
            for name, value in named
            if TOKEN_KEY.search(name) and not SESSION_KEY.fullmatch(name)
        ]
        for _, script in document.scripts:
            lowered = script.lower()
            if any(sign in lowered for sign in ("srf", "token", "nonce", "key", "hash")):
                found += _ASSIGNED.findall(script)
        opaque = (v for v in found if _OPAQUE.fullmatch(v) and any(map(str.isdigit, v)))
        return list(dict.fromkeys(opaque))[:_MOST_TOKENS]

    def _opens_all(self, token: str) -> bool:
        """Return True if the page, its pictures or all its links bear a token, as with a session
        id.
        """
        if token not in self._is_harmless:
            page = self._page
            kinds = {
                form_of(anchor.url): token in unquote(anchor.url)
                for anchor in page.anchors
                if anchor.url != page.url
                and not (links.is_offsite(anchor.url, page.url) or names_media(anchor.url))
            }
            self._is_harmless[token] = any(
                token in unquote(url) for url in (page.url, *page.pictures.values())
            ) or sum(kinds.values()) >= max(_NEARLY_ALL * len(kinds), 3)
        return self._is_harmless[token]
