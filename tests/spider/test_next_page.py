import pytest

from demo.site import grid, page
from scrapy_gallery.spider import next_page
from tests.support import response

ITEMS = grid([f"/photo/{number}" for number in range(6)])


@pytest.mark.parametrize(
    ("url", "html", "expected"),
    [
        ("/g", '<link rel="next" href="/g?page=2">', "/g?page=2"),
        ("/g", '<a rel="next" href="/g?after=x7">More</a>', "/g?after=x7"),
        ("/g", '<link rel="next" href="/g?after=x7">', "/g?after=x7"),
        ("/g", '<link rel="next" href="/photo/0"><a href="/g/b">Next</a>', "/g/b"),
        ("/g", '<link rel="next" href="/photo/0">', None),
        ("/g", '<link rel="next" href="/g/older">', "/g/older"),
        ("/g", '<link rel="next" href="/another-post">', None),
        ("/g", '<a href="/g?until=xq&n=31">More</a>', "/g?until=xq&n=31"),
        ("/g", '<p><b>1-6</b> <a href="/g/b">7-12</a> <a href="/g/c">13-15</a>', "/g/b"),
        *(
            ("/g", f'<a href="/g/b">{word}</a>', "/g/b")
            for word in (
                "Next »",
                "Next page",
                "Weiter",
                "Page suivante",
                "Следующая",
                "次へ",
                "下一页",
            )
        ),
        ("/g", '<a href="/g/b"><img src="/i/r.gif" alt="next"></a>', "/g/b"),
        (
            "/g/a2.html",
            '<a href="a1.html">‹</a><a href="a3.html">›</a><a href="a9.html">»</a>',
            "/g/a3.html",
        ),
        (
            "/g/b",
            '<p><a href="/g/a">1</a> <b>2</b> <a href="/g/c">3</a> <a href="/g/d">4</a>',
            "/g/c",
        ),
        ("/g/c", '<p><a href="/g/a">1</a> <a href="/g/b">2</a> <b>3</b></p>', None),
        ("/g?start=20", '<p><a href="/g">1</a> 2 <a href="/g?start=40">3</a></p>', "/g?start=40"),
        (
            "/g/page/2/",
            '<a href="/g/page/3/">« Previous entries</a><a href="/g/">Next entries »</a>',
            "/g/page/3/",
        ),
        ("/g/page/3/", '<a href="/g/page/2/">Next entries »</a>', None),
        ("/g?page=2", '<a href="/g?page=3"><svg></svg></a><a href="/g?page=9"></a>', "/g?page=3"),
        ("/g", '<a href="/another">Next post</a>', None),
        (
            "/g",
            '<div class="nav-next"><a rel="next" href="/b">A walk by the old harbour →</a></div>',
            None,
        ),
        ("/g", '<a class="carousel-next" href="#">Next</a>', None),
        ("/g", '<a href="/shop">Next day delivery</a>', None),
        (
            "/g",
            '<p><a href="/t/5">Topic</a> <a href="/t/5/p2">2</a> <a href="/t/5/p3">3</a></p>',
            None,
        ),
    ],
)
def test_next_page(url, html, expected):
    found = next_page(response(page(ITEMS + html), f"http://site.test{url}"))
    assert found == (expected and f"http://site.test{expected}")
