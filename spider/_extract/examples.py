"""Thumbnails that a script enlarges in place. The one on display shows how their URLs are made."""

from itertools import takewhile

from .._originals.order import USUAL, ordered
from .._originals.sizes import THUMBNAIL_WIDTH, is_thumbnail, same_name
from .._page.mentions import Variant
from .summary import Picture

_FEWEST = 3


def add_variants_like(enlarged: str, pictures: list[Picture]) -> None:
    """Give a row of bare thumbnails larger variants, if `enlarged` is one of them."""
    groups: dict[str, list[Picture]] = {}
    for picture in pictures:
        is_small = is_thumbnail(picture.shown) or 0 < picture.shown_size[0] <= THUMBNAIL_WIDTH
        is_bare = len(picture.variants) == 1 and not picture.link
        if is_small and is_bare and picture.shown != enlarged:
            groups.setdefault(picture.group, []).append(picture)
    for members in groups.values():
        urls = [picture.variants[0].url for picture in members]
        own = next((url for url in urls if same_name(url, enlarged)), "")
        if len(urls) < _FEWEST or not own:
            continue
        start, end = _shared_length(urls), _shared_length([url[::-1] for url in urls])
        before, found, after = enlarged.rpartition(own[start : len(own) - end] or "\0")
        for picture, url in zip(members, urls, strict=True) if found else ():
            larger = before + url[start : len(url) - end] + after
            width = max(USUAL, picture.variants[0].expected) + 1
            picture.variants = ordered(
                [*picture.variants, Variant("like the example", larger, width, "near")]
            )


def _shared_length(urls: list[str]) -> int:
    """Return the length of the URLs' common beginning, in whole words."""
    columns = zip(*urls, strict=False)
    length = sum(1 for _ in takewhile(lambda column: len(set(column)) == 1, columns))
    while length and urls[0][length - 1].isalnum():
        length -= 1
    return length
