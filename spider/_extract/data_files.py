"""The files in which a page may keep its list of pictures: data, feeds, manifests and scripts."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

from .._actions.signs import actions_of
from .._page import links, literals, words
from .._page.mentions import looks_like_url, mentions_in
from .._page.page import Page
from .._page.urls import suffix_of

_DATA_FILE = re.compile(r"(?:\.json|(?<!sitemap)(?<!rss)(?<!feed)(?<!atom)\.xml)(?:\?|$)|/api/")
_MANIFEST = re.compile(r"(?:^|/)manifest(?:\.json)?(?:\?|$)|iiif.*manifest", re.I)
_MANIFEST_PARAMETER = re.compile(r"[?#&](?:manifest|iiif-content)=([^&]+)")
_MOST_NAMED, _MOST_MANIFESTS, _MOST_SCRIPTS = 5, 2, 2


def own_urls(page: Page, hrefs: Iterable[str]) -> list[str]:
    """Return those of some references that lie on the page's site and do not act."""
    urls = dict.fromkeys(url for href in hrefs if href and (url := page.resolve(href)))
    own = [url for url in urls if not links.is_offsite(url, page.url)]
    return [url for url in own if not actions_of(page).acts(url)]


def named_by(page: Page) -> list[str]:
    """Return the manifests and the data files that a page's scripts and attributes name."""
    hrefs = _references(page)
    named = own_urls(page, filter(_DATA_FILE.search, hrefs))[:_MOST_NAMED]
    # A plain link may offer a page's manifest, but other data behind one is a feed or a download.
    hrefs += [href for _, href in page.outline.anchors if looks_like_url(href)]
    return list(dict.fromkeys(_manifests(page, hrefs) + preloaded(page) + named))


def preloaded(page: Page) -> list[str]:
    """Return the data that a page tells the browser to fetch in advance."""
    preloads = (link for _, link in page.document.elements("link") if link.get("as") == "fetch")
    return own_urls(page, (link.get("href", "") for link in preloads))[:_MOST_NAMED]


def own_scripts(page: Page) -> list[str]:
    """Return the last scripts that a page loads from its own site. Libraries come before them."""
    sources = [script.get("src", "") for _, script in page.document.elements("script")]
    return own_urls(page, sources[::-1])[:_MOST_SCRIPTS]


def usual_for(page: Page) -> list[str]:
    """Return where a page that shows nothing may have its list: its feed, and the usual names."""
    folder = page.url.partition("?")[0].rpartition("/")[0] + "/"
    if not suffix_of(page.url.removeprefix(folder)):
        folder = page.url.rstrip("/") + "/"
    feeds = (
        link.get("href", "")
        for _, link in page.document.elements("link")
        if link.get("type") in ("application/rss+xml", "application/atom+xml")
    )
    # A feed that lies outside the page's folder is the whole site's.
    own_feeds = [url for url in own_urls(page, feeds) if url.startswith(folder)]
    return own_feeds[:1] + own_urls(page, words.DATA_FILES)


def _manifests(page: Page, hrefs: list[str]) -> list[str]:
    """Return the IIIF manifests, which often lie on another host than their viewer."""
    found = []
    for href in hrefs:
        if "manifest" in href.lower():
            parameter = _MANIFEST_PARAMETER.search(href)
            href = unquote(parameter[1]) if parameter else href
            url = page.resolve(href) if _MANIFEST.search(href) else None
            if url and url != page.url and not actions_of(page).acts(url):
                found.append(url)
    return list(dict.fromkeys(found))[:_MOST_MANIFESTS]


def _references(page: Page) -> list[str]:
    """Return what may be URLs, less links and `<link>`s, which name feeds and app manifests."""
    outline = page.outline
    hrefs = [href for _, text in page.document.scripts for href in literals.strings_in(text)]
    for node in outline.naming_urls():
        if outline.tag[node] not in ("link", "meta"):
            mentions = mentions_in("", outline.attributes(node))
            hrefs += [mention.href for mention in mentions if mention.source != "@href"]
    return list(filter(looks_like_url, hrefs))
