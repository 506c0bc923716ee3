"""The features of how one URL stands to another: below it, beside it, or a step further."""

import re
from functools import lru_cache

from ...clustering import levenshtein
from .._extract.anchors import url_features
from .._extract.summary import Features, without_zeros
from .._page import links
from .._page.series import counter, step
from .site import folder_of, page_key

_SUFFIX = re.compile(r"\.(?:s?html?|php|aspx?)$")
# Of a URL, where it matters whether the page's own URL says the same.
_OF_URL_WORDS = (
    "url_says_gallery url_says_utility url_says_taxonomy url_is_utility url_names_album"
    " url_names_item"
).split()


def likeness(one: str, other: str) -> float:
    """Return from 0 to 1 how alike two texts are, by their edit distance."""
    one, other = one[-120:], other[-120:]
    return 1 - levenshtein(one, other) / max(len(one), len(other), 1)


@lru_cache(maxsize=512)
def between(name: str, page_url: str, url: str) -> Features:
    """Return how a link's URL stands to a page's."""
    page_path, path = _path_of(page_url), _path_of(url)
    pairs = enumerate(zip(page_path, path, strict=False))
    shared = next((at for at, (a, b) in pairs if a != b), min(len(page_path), len(path)))
    before, after = url_features(page_url), url_features(url)
    changes = {f"{name}_change_in_{w}": after.get(w, 0) - before.get(w, 0) for w in _OF_URL_WORDS}
    return without_zeros(
        changes
        | {
            f"{name}_url_is_below": is_below(url, page_url),
            f"{name}_url_is_above": is_below(page_url, url),
            f"{name}_url_extends": links.lies_below(url, page_url),
            f"{name}_same_folder": url.startswith(folder_of(page_url) + "/"),
            f"{name}_is_sibling": folder_of(page_path) == folder_of(path),
            f"{name}_is_peer": links.is_peer(url, page_url),
            f"{name}_same_path": page_path == path,
            f"{name}_same_list": counter(url)[0] == counter(page_url)[0],
            f"{name}_folders_deeper": path.count("/") - page_path.count("/"),
            f"{name}_url_likeness": likeness(page_url.split("/", 3)[-1], url.split("/", 3)[-1]),
            f"{name}_shared_name": shared - page_path.rfind("/") - 1,
            f"{name}_step": max(-2, min(step(page_url, url) or 0, 2)),
        }
    )


@lru_cache(maxsize=4096)
def _path_of(url: str) -> str:
    return _SUFFIX.sub("", "/" + page_key(url).partition("?")[0].partition("/")[2]).rstrip("/")


def is_below(url: str, page_url: str) -> bool:
    """Return True if a URL's path continues a page's."""
    return _path_of(url).startswith(_path_of(page_url) + "/")
