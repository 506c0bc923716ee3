import io
import random
import struct
import zlib

import pytest
from PIL import ImageFile

from demo.site import png
from scrapy_gallery.spider import main_image
from scrapy_gallery.spider._files import pixels
from tests.support import response

from .targets import clusters, data, distances, pages, pictures


@pytest.mark.parametrize(
    ("target", "rounds"),
    [(distances, 50), (clusters, 10), (pages, 200), (data, 400), (pictures, 300)],
)
def test_a_few_rounds(target, rounds):
    for seed in range(rounds):
        target(random.Random(seed))


def test_a_decompression_bomb_is_measured_and_never_decoded(monkeypatch):
    header = b"IHDR" + struct.pack(">IIBBBBB", 12_000, 12_000, 8, 2, 0, 0, 0)
    bomb = png(1)[:12] + header + struct.pack(">I", zlib.crc32(header)) + png(1)[33:]
    decoded = []
    monkeypatch.setattr(ImageFile.ImageFile, "load", lambda image: decoded.append(image))
    assert pixels.dimensions(io.BytesIO(bomb)) == (12_000, 12_000)
    assert pixels.reduced(io.BytesIO(bomb)) is None
    assert not decoded


LONG = 1_000_000
ONCE_QUADRATIC = {
    "spaces in srcset": f'<img srcset="{" " * LONG}"><img srcset="a{"," * LONG}x">',
    "style": f'<p style="url( {"background" * LONG}"><p style="background:url({" " * LONG}">',
    "class": f'<img class="{"a" * LONG}" src="/b.jpg">',
    "src": f'<img src="/{"1" * LONG}.jpg">',
    "metadata": "".join(f'<meta name="og:image" content="/{n}.jpg">' for n in range(20_000))
    + "".join(f'<img src="/x{n}.jpg">' for n in range(1990)),
}


@pytest.mark.parametrize("name", ONCE_QUADRATIC)
def test_huge_attributes_do_not_hide_the_picture(name):
    html = ONCE_QUADRATIC[name] + '<img src="/main.jpg" width="900" height="600">'
    assert main_image(response(html)) == "http://site.test/main.jpg"
