import random

import pytest

from scrapy_gallery.spider import main_image
from tests.support import response

from .targets import clusters, distances, pages


@pytest.mark.parametrize(("target", "rounds"), [(distances, 50), (clusters, 10), (pages, 200)])
def test_a_few_rounds(target, rounds):
    for seed in range(rounds):
        target(random.Random(seed))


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
