"""Sizes are those on display, and decoding keeps to the memory budget."""

import io
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from scrapy_gallery.spider._files import pixels
from scrapy_gallery.spider._files.budget import DECODING, Budget
from tests.sites import MEDIUM, photo
from tests.spider.test_originals import saved


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "TIFF", "AVIF"])
@pytest.mark.parametrize(
    ("orientation", "size"), [(3, (600, 400)), (6, (400, 600)), (7, (400, 600))]
)
def test_a_size_is_as_displayed(format, orientation, size):
    (exif := Image.Exif())[0x0112] = orientation
    content = saved(Image.open(io.BytesIO(photo(1, MEDIUM))), format, exif=exif)
    assert pixels.dimensions(io.BytesIO(content)) == size
    assert pixels.reduced(io.BytesIO(content), 60).size == (size[0] // 10, size[1] // 10)


@pytest.mark.parametrize(
    ("format", "options", "is_decoded"),
    [("JPEG", {}, True), ("JPEG", {"progressive": True}, False), ("PNG", {}, False)],
)
def test_what_would_not_fit_the_budget_is_not_decoded(monkeypatch, format, options, is_decoded):
    """At an eighth of its size, a plain JPEG takes 60 kB. A progressive one still takes 2.9 MB."""
    monkeypatch.setattr(DECODING, "limit", 10**6)
    content = saved(Image.open(io.BytesIO(photo(1))), format, **options)
    assert (pixels.reduced(io.BytesIO(content)) is not None) == is_decoded
    assert (pixels.dimensions(io.BytesIO(content)), DECODING.in_use) == ((1200, 800), 0)


def test_threads_share_the_budget_and_a_large_picture_has_it_alone():
    budget, held, crowds = Budget(), [], []
    budget.limit = 100

    def decode(size):
        with budget.taken(size) as has_room:
            held.append(size)
            threading.Event().wait(0.005)
            crowds.append(list(held))
            held.remove(size)
            return has_room

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(decode, [40, 40, 40, 200] * 6))
    assert all(sum(crowd) <= 100 or crowd == [200] for crowd in crowds)


def test_threads_leave_the_warning_filters_as_they_were():
    pixels.reduced(io.BytesIO(photo(1)))
    before = list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(pixels.reduced, (io.BytesIO(photo(1)) for _ in range(200))))
    assert warnings.filters == before
