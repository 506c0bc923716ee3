"""Which file the crawl would store for a picture. Unlike the crawl, this tries every variant."""

from scrapy_gallery.spider._extract.summary import PageSummary
from scrapy_gallery.spider._files.measured import Measured
from scrapy_gallery.spider._originals.guesses import guesses_for
from scrapy_gallery.spider._originals.sizes import THUMBNAIL_WIDTH
from scrapy_gallery.spider._originals.worth import best_of

from .replay import download_of


def stored_name(replay, picture, may_guess=True):
    """Return the name of a picture's best file, or None if it has none."""
    guesses = guesses_for(tuple(picture.variants)) if may_guess else []
    variants = (*picture.variants, *guesses)
    return replay.once("labels", variants, lambda: _best_file(replay, picture, variants))


def _best_file(replay, picture, variants):
    found = {v: (url, file) for v in variants for url, file in _file_of(replay, v)}
    if not found:
        return None
    (first, (_, file)), *others = found.items()
    if picture.variants[0] not in found and picture.variants[0].url == picture.link:
        is_tile = max(max(each.width, each.height) for _, each in found.values()) <= THUMBNAIL_WIDTH
        if is_tile and "links_to_file" in picture.features:
            return None
    is_plain = first.trust in ("sure", "shown") and all(
        other.checksum == file.checksum or (other.area < file.area and variant.trust != "guess")
        for variant, (_, other) in others
    )
    if is_plain or not others:
        return file.checksum

    files = {v: download_of(replay.source.fetch(url)) for v, (url, _) in found.items()}
    trusted = [v for v in files if v.trust in ("sure", "shown") and found[v][0] == v.url]
    shown = sorted(trusted, key=lambda variant: variant.trust != "shown")
    alike = {
        variant: file
        for variant, file in files.items()
        if variant in trusted or not shown or file.resembles(files[shown[0]]) is not False
    }
    return alike[best_of(alike)[0]].checksum


def _file_of(replay, variant):
    """Yield the URL and the file of a variant, which may be a page that shows the picture."""
    answer, url = replay.answer(variant.url), variant.url
    if isinstance(answer, PageSummary) and variant.trust != "guess":
        main = [each for each in answer.pictures if "is_prominent" in each.features]
        url = main[0].variants[0].url if main else url
        answer = replay.answer(url)
    if isinstance(answer, Measured):
        yield url, answer
