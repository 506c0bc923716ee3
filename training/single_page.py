"""Examples and scores for the model that sees a single page."""

import zlib
from statistics import mean

from benchmarks import labelled
from scrapy_gallery.spider._decide import single_page
from scrapy_gallery.spider._decide.site import url_of
from scrapy_gallery.spider._extract.lists.choose import rank_page
from scrapy_gallery.spider._extract.lists.ranking import Options
from scrapy_gallery.spider._extract.summarize import summarize
from scrapy_gallery.spider._extract.summary import PageSummary
from scrapy_gallery.spider._page.page import page_of

from .examples import table_of

_MOST_PAGES = 30  # of one site


def pages_of_site(replay, truth):
    """Yield some of a gallery's pages, each with a label for every picture on it."""
    keys = list(truth.parent)
    for key in keys[:: len(keys) // _MOST_PAGES + 1]:
        page = replay.answer(truth.nodes[key].url)
        if isinstance(page, PageSummary) and not page.states_contents:
            yield page, [_label(truth, page, picture) for picture in page.pictures]


def _label(truth, page, picture):
    """A thumbnail that leads to a page is that link's, and not one of the page's own pictures."""
    label = truth.of_picture(page.url, picture)
    is_tile = "links_to_page" in picture.features and "is_prominent" not in picture.features
    return 0 if label and is_tile and "in_dominant_cluster" in picture.features else label


def saved_pages(folder):
    """Yield the saved pages that name their pictures, with a fold's key, a summary and labels."""
    for saved in labelled.read(folder):
        if saved.kind in ("detail", "pictures"):
            page = page_of(saved.response())
            summary = summarize(page, rank_page(page, Options()), Options())
            labels = [_saved_label(saved, picture) for picture in summary.pictures]
            yield zlib.crc32(saved.site.encode()), saved, summary, labels


def _saved_label(saved, picture):
    urls = saved.comparable(variant.url for variant in picture.variants)
    wanted = saved.label.get("images") or [url for each in saved.label["pictures"] for url in each]
    if urls & saved.comparable(wanted):
        return 1
    return None if urls & saved.comparable(saved.label.get("optional", [])) else 0


def table_for(pages):
    kinds = {}
    for page, labels in pages:
        for picture, features, label in zip(
            page.pictures, single_page.features_of(page), labels, strict=True
        ):
            if label is not None:
                kinds.setdefault((picture.group, label), {})[picture] = features
    return table_of(kinds)


def f1_on_site(pages, model):
    """Return the mean F1 of the own pictures on a site's pages that have some, or None."""
    scores = []
    for page, labels in pages:
        own = set(single_page.own_pictures(page, model))
        found = [label for p, label in zip(page.pictures, labels, strict=True) if p in own]
        if wanted := labels.count(1):
            scores.append(2 * found.count(1) / (wanted + found.count(1) + found.count(0)))
    return mean(scores) if scores else None


def score_of_saved(saved, page, model):
    if saved.kind == "pictures":
        return saved.picture_f1(list(map(url_of, single_page.own_pictures(page, model))))
    main = single_page.main_picture(page, model)
    return saved.accepts("images", main and url_of(main))
