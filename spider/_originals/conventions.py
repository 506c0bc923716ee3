"""How some resizers spell "the original". These are only guesses, which the pixels must confirm."""

import re
from typing import NamedTuple


class Convention(NamedTuple):
    pattern: re.Pattern[str]
    replacement: str
    source: str


def _row(pattern: str, replacement: str, source: str) -> Convention:
    return Convention(re.compile(pattern), replacement, source)


_IN_USE = "undocumented; as public code uses it"
_IIIF_PART = (  # a region and a size, of which the first may be the whole
    r"/(?:full|square|(?:pct:)?[\d.]+(?:(?:,|%2C)[\d.]+){3})"
    r"/(?:[!^]|%5E|%21){0,2}(?:\d+(?:,|%2C)\d*|(?:,|%2C)\d+|pct:[\d.]+)(?=/0/\w+\.\w+(?:\?|$))"
)
CONVENTIONS = {
    "Blogger": _row(r"/[swh]\d{2,4}(?:-[\w-]{1,40})?/(?=[^/]*$)", "/s0/", _IN_USE),
    "Google": _row(r"(?<=[\w-]{20})=[swh]\d{2,4}(?:-[\w-]{1,40})?(?=\?|$)", "=s0", _IN_USE),
    "Flickr": _row(
        r"(/\d{6,14}_[0-9a-f]{10})(?:_[sqtmnwzc])?(?=\.jpg)",
        r"\1_b",
        "flickr.com/services/api/misc.urls.html; larger sizes have secrets of their own",
    ),
    "Ghost": _row(
        r"(/content/images/)(?:size/\w+/)?(?:format/\w+/)?([^?]+)(?<!_o)(?=\.\w{3,4}$)",
        r"\1\2_o",
        "generateOriginalImageName in @tryghost/image-transform",
    ),
    "IIIF": _row(_IIIF_PART, "/full/max", "iiif.io/api/image/3.0, section 4"),
    "IIIF 2": _row(_IIIF_PART, "/full/full", "iiif.io/api/image/2.0, section 4.2; it has no max"),
    "Squarespace": _row(
        r"(?<=[?&])format=\d{3,4}w", "format=original", "developers.squarespace.com/image-loader"
    ),
    "Jimdo": _row(r"/transf/(?!none/)[^/]+/", "/transf/none/", _IN_USE),
    "Cargo": _row(r"/w/\d+(?:/[a-z]/\w+){0,3}(?=/i/\w{20})", "/t/original", _IN_USE),
    "Etsy": _row(r"/il_\d+x[\dN]+(?=\.)", "/il_fullxfull", _IN_USE),
    "Pinterest": _row(r"/\d+x(?=(?:/[0-9a-f]{2}){3}/)", "/originals", _IN_USE),
    "Twitter": _row(r"(?<=&)name=(?:small|medium|large|\d+x\d+)$", "name=orig", _IN_USE),
}
