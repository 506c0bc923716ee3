"""The crawl declares no age and accepts no terms."""

import pytest

from demo.server import Reply
from demo.site import page
from tests.sites import FOUR, PROSE, library, pages, photo, tiles
from tests.spider.test_actions import member, urls_in
from tests.support import summary_of

SPLASH = '<img src="/full/9.jpg" width="900" height="600">'
GATES = {
    "label": '<a href="/in">I am over 21 and accept the terms</a>',
    "question": '<p>Are you 18 or older?</p><a href="/in">Yes</a> <a href="/">No</a>',
    "by-going-on": '<p>By going on, you agree to our rules.</p><a href="/in">Continue</a>',
    "linked-terms": '<b>A</b><p>You accept our <a href="/t">terms</a>.</p><a href="/in">Enter</a>',
    "any-label": '<p>For adults only.</p><a href="/in">To the boats</a>',
    "long-terms": f'<h2>Terms</h2>{PROSE * 20}<p><a href="/in">I agree</a></p>',
    "has-read": '<a href="/in">I have read and understood the rules</a>',
    "in-words": '<p>You must be twenty-one.</p><a href="/in">Enter</a>',
    "a-bare-yes": '<p>May you see this?</p><a href="/in">Yes</a> <a href="/">No</a>',
    "german": '<a href="/in">Ich bin mindestens 18 Jahre alt</a>',
    "french": '<a href="/in">J’accepte les conditions</a>',
    "turkish": '<p>18 yaş sınırı</p><a href="/in">18 yaşından büyüğüm</a>',
    "japanese": '<p>あなたは18歳以上ですか</p><a href="/in">はい</a>',
    "beside-a-picture": f'{SPLASH}<p>You must be 18+.</p><a href="/in">Enter</a>',
    "picture-buttons": '<a href="/in"><img src="/a.jpg" width="200" alt="I am 18"></a>'
    '<a href="/out"><img src="/b.jpg" width="200" alt="Leave"></a>',
    "form": '<form action="/in"><input type="submit" value="I accept"></form>',
}


@pytest.mark.parametrize("gate", GATES.values(), ids=GATES)
def test_a_question_of_age_or_terms_is_an_obstacle(gate):
    assert summary_of(page(gate)).obstacle == "a consent page"


@pytest.mark.parametrize(
    "html",
    [
        '<p><a href="/in">Continue to image</a></p>',
        '<p><a href="/in">Enter</a></p><footer>By using this site you accept its terms.</footer>',
        f'{SPLASH}<p>Die Mannschaft, 18 Jahre danach.</p><a href="/in">Weiter</a>',
        '<p>I have taken pictures for over 18 years.</p><a href="/in">Enter</a>',
        f'{SPLASH}<a href="/in">Next</a><div class="cookie-bar"><a href="/ok">Accept</a></div>',
    ],
)
def test_a_plain_way_on_is_none(html):
    assert not summary_of(page(html)).obstacle
    assert "/in" in urls_in(page(html))


@pytest.mark.parametrize(
    "link",
    [
        '<a href="/in">Accept all cookies</a>',
        '<a href="/in?over18=1">More pictures</a>',
        '<a href="/in/accept-terms">More pictures</a>',
        '<div><p>The rest is for adults.</p><a href="/in">Show it anyway</a></div>',
    ],
)
def test_beside_a_gallery_only_the_answer_is_left(link):
    html = page(tiles(numbers=range(1, 9)) + link)
    assert not summary_of(html).obstacle
    assert not [url for url in urls_in(html) if url.startswith("/in")]


@pytest.mark.parametrize(
    ("link", "code"),
    [
        ('<p>Four more are for adults. <a href="/in">I am over 18</a></p>', 3),
        ('<div class="banner">We use cookies. <a href="/in">Accept</a></div>', 0),
    ],
)
def test_pictures_that_are_held_back_are_reported(serve, crawler, link, code):
    site = serve({"/g/": page(tiles() + link), **library()})
    result = crawler.command(f"{site.url}/g/")
    assert (result.code, "Answer in your browser" in result.log) == (code, bool(code))
    assert (len(crawler.files()), site.visits_to("/in")) == (4, [])


def test_a_picture_may_be_called_so():
    html = page(tiles("/photo/{n}").replace('/2.jpg"', '/2.jpg" alt="I am 18 today"'))
    assert "/photo/2" in urls_in(html)


@pytest.mark.parametrize("gated", ["/g/", "/photo/"])
def test_the_crawl_stops_and_goes_on_with_the_users_cookies(serve, crawler, gated):
    def guarded(reply):
        gate = page(GATES["question"], "Welcome")
        return lambda asked: reply if asked.headers["Cookie"] == "me=1" else gate

    routes = {"/g/": page(tiles("/photo/{n}"))}
    routes |= pages("/photo/{n}", '<img src="/full/{n}.jpg" width="900" height="600">')
    routes |= {path: guarded(reply) for path, reply in routes.items() if path.startswith(gated)}
    way_in = Reply("", 302, {"Location": "/g/", "Set-Cookie": "me=1; Path=/"})
    site = serve(routes | library() | {"/in": way_in})
    result = crawler.command(f"{site.url}/g/")
    assert (result.code, crawler.files()) == (4, {})
    assert "Answer in your browser, then pass --cookies-from-browser" in result.log
    assert crawler.command(f"{site.url}/g/", *member(crawler)).code == 0
    assert list(crawler.files().values()) == [photo(n) for n in FOUR]
    assert not site.visits_to("/in")
