import pytest

from demo.site import grid, page
from scrapy_gallery.spider import main_image, main_images
from tests.support import response

SHOWN = '<img src="/a.800.jpg" width="800" height="600">'
CASES = {
    "plain": '<img src="/a.jpg">',
    "linked around": f'<a href="/a.jpg">{SHOWN}</a>',
    "linked beside": f'{SHOWN}<a href="/a.400.jpg">small</a><a href="/a.jpg">a.jpg</a>',
    "linked by a word": '<img src="/x.jpg" width="640"><a href="/a.jpg">Download original</a>',
    "links to the next item": '<a href="/photo/8"><img src="/a.jpg" width="900"></a>',
    "only a link": '<p>No preview.</p><a href="/a.jpg">Download full size</a>',
    "srcset": '<img src="/s.jpg" srcset="/c,w_400/s.jpg 400w,/a.jpg 1600w, /m.jpg 800w">',
    "srcset by density": '<img src="/s.jpg" srcset="/s.jpg, /a.jpg 2x">',
    "src is the 1x candidate": '<img src="/a.jpg" srcset="/h.jpg .5x">',
    "a phone's source": '<picture><source media="(max-width: 600px)" srcset="/p.jpg, /q.jpg 2x">'
    '<img src="/a.jpg"></picture>',
    "the first slide": '<div class="carousel">'
    + "".join(f'<div><img src="/{name}.jpg" width="800"></div>' for name in "azy")
    + "</div>",
    "a larger one at the side": '<img src="/a.jpg" width="500">'
    '<aside><img src="/z.jpg" width="1600"></aside>',
    "a word inside a hash": '<img class="f3ad91" src="/a.jpg">',
    "picture": '<picture><source srcset="/m.jpg 800w"><source srcset="/a.jpg 2000w">'
    '<img src="/s.jpg"></picture>',
    "picture by media": '<picture><source media="(min-width: 900px)" srcset="/a.jpg">'
    '<img src="/s.jpg"></picture>',
    "picture by type": '<picture><source type="image/jpeg" srcset="/a.jpg">'
    '<img src="/a_small.jpg"></picture>',
    "lazy": '<img class="lazy loading" src="data:image/gif;base64,R0lG" data-src="/a.jpg">',
    "lazy behind a file": '<img src="/blank.gif" width="1" height="1" data-original="/a.jpg">',
    "zoom": '<img src="/m.jpg" data-zoom-image="/a.jpg">',
    "noscript": '<img src="/placeholder.png"><noscript><img src="/a.jpg"></noscript>',
    "background": '<div class="photo" style="background-image: url(\'/a.jpg\')"></div>',
    "open graph": '<meta property="og:image" content="/a.jpg">',
    "open graph is a logo": '<meta property="og:image" content="/logo-share.png">'
    '<img src="/a.jpg">',
    "open graph is the site's card": '<meta property="og:image" content="/card.png">'
    '<img src="/a.jpg">',
    "open graph is larger": '<meta property="og:image" content="/a.jpg"><img src="/a-300x200.jpg">',
    "json-ld": '<script type="application/ld+json">{"@graph": ['
    '{"@type": "Organization", "image": "/o.png"},'
    '{"@type": "ImageObject", "url": "/photo/7", "contentUrl": "/a.jpg"}]}</script>',
    "broken json-ld": '<script type="application/ld+json">{"image": </script><img src="/a.jpg">',
    "banner and filmstrip": '<img src="/top.jpg" width="970" height="90"><img src="/a.jpg">'
    + grid([f"/photo/{n}" for n in range(5)]),
    "filmstrip of files": grid([f"/{n}.jpg" for n in range(5)]) + '<img src="/a.jpg">',
}


def found_in(html):
    return main_image(response(page(html), "http://site.test/photo/7"))


@pytest.mark.parametrize("case", CASES)
def test_the_full_size_picture(case):
    assert found_in(CASES[case]) == "http://site.test/a.jpg"


@pytest.mark.parametrize(
    "html",
    [
        '<a href="8"><img src="/a.jpg"></a>',
        '<img src="/a.gif">',
        '<img src="/red-arrow.jpg" width="900">',
    ],
)
def test_a_bare_page_with_one_image(html):
    assert main_image(response(html)) == "http://site.test" + html.split('src="')[1].split('"')[0]


def test_a_posts_own_pictures_in_order_and_once():
    def shown(name):
        return f'<img src="/{name}-600x400.jpg" srcset="/{name}.jpg 2000w" width="600">'

    figures = "".join(f"<figure>{shown(n)}<noscript>{shown(n)}</noscript></figure>" for n in "bca")
    byline = '<img class="avatar" src="/ann.jpg" width="200" height="200">'
    related = "<h3>Related</h3>" + grid([f"/story/{n}" for n in range(4)])
    html = page(f"<article>{shown('b')}{byline}{figures}</article>{related}")
    found = main_images(response(html, "http://site.test/a-day-out"))
    assert found == [f"http://site.test/{name}.jpg" for name in "bca"]
    assert main_images(response(page(grid([f"/story/{n}" for n in range(9)])))) == []


def test_commas_in_srcset_belong_to_the_url():
    html = '<img srcset="/w_400,h_3/a.jpg 400w, /w_900,h_6/a.jpg 900w">'
    assert found_in(html) == "http://site.test/w_900,h_6/a.jpg"


@pytest.mark.parametrize("html", ["<p>Words.</p>", '<img src="/i.png" width="16" height="16">'])
def test_a_page_without_one(html):
    assert found_in(html) is None
