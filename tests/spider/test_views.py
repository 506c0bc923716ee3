"""Tabs, slides and tiles that only a click opens, in a real browser."""

import pytest

from demo.server import Reply
from demo.site import page
from tests.sites import FOUR, as_json, files, photo

SIX = range(1, 7)
# No URL is spelt out, so that only running the script finds one.
HELPERS = """const url = (n, folder = 'p') => ['', folder, n + '.j' + 'pg'].join('/');
const image = (n, folder) => `<img width=600 src=${url(n, folder)}>`;
const show = numbers => app.innerHTML = numbers.map(n => `<figure>${image(n)}</figure>`).join('');
const listen = (selector, act) => document.querySelectorAll(selector).forEach(
    (control, at) => control.addEventListener('click', () => act(at)));
const ALBUMS = [[1, 2, 3], [4, 5, 6]];
const tiles = open => {
    app.innerHTML = ALBUMS.map(a => `<div class=tile>${image(a[0])}</div>`).join('');
    listen('.tile', open);
};"""
TABS = "<ul><li>Sea</li><li>Hills</li></ul>"


def app(script, controls=""):
    body = page(f'{controls}<div id="app"></div><script src="/app.js"></script>')
    code = Reply(HELPERS + script, 200, {"Content-Type": "text/javascript"})
    return {"/g/": body, "/app.js": code} | files("/p/{n}.jpg", numbers=SIX)


APPS = {
    "tabs": app("show(ALBUMS[0]); listen('main li', at => show(ALBUMS[at]))", TABS),
    "tabs that load their lists": app(
        "show([1, 2, 3]);"
        "listen('main li', at => fetch(`/${at}.js` + 'on').then(r => r.json()).then(show))",
        TABS,
    )
    | {"/0.json": as_json([1, 2, 3]), "/1.json": as_json([4, 5, 6])},
    "a menu": app(
        "show(ALBUMS[0]); menu.onchange = () => show(ALBUMS[menu.selectedIndex])",
        '<select id="menu"><option>Sea<option>Hills</select>',
    ),
    "slides that fade": app(
        "let n = 1; show([1]);"
        "listen('button', at => setTimeout(() => show([n = (n + 4 + 2 * at) % 6 + 1]), 1500))",
        "<p><button><i></i></button><button><i></i></button></p>",
    ),
    "slides that run by themselves": app(
        "let n = 1; show([1]); setInterval(() => show([n = n % 6 + 1]), 9000)"
    ),
    "tiles that take the page's place": app("tiles(at => show(ALBUMS[at]))"),
    "tiles that open slides": app(
        """const slide = (album, at) => {
            app.innerHTML = image(album[at]) + '<button>Next</button>';
            listen('button', () => slide(album, Math.min(at + 1, 2)));
        };
        tiles(at => slide(ALBUMS[at], 0))"""
    ),
    "routes that the server lacks": app(
        """const route = () => /\\d$/.test(location.pathname)
            ? show(ALBUMS[location.pathname.slice(-1)])
            : tiles(at => { history.pushState(0, '', '/g/album' + at); route() });
        route()"""
    )
    | {"/g/": '<title>Quay</title><div id="app"></div><script src="/app.js"></script>'},
    "a lightbox": app(
        "app.innerHTML = ALBUMS.flat().map(n => image(9 - n, 'q')).join('');"
        "listen('#app img', at => box.innerHTML = image(at + 1))",
        '<div id="box"></div>',
    )
    | {f"/q/{9 - n}.jpg": photo(n, (300, 200)) for n in SIX},
    "a tab that tries numbers": app(
        """const next = n => Object.assign(new Image, {
            onload() { app.append(this); next(n + 1) }, onerror() {}, src: url(n)});
        show([1, 2, 3]); listen('main li', at => at && next(4))""",
        TABS,
    ),
    "a shadow tree": app(
        "app.attachShadow({mode: 'open'}).innerHTML = ALBUMS.flat().map(n => image(n)).join('')"
    ),
}


@pytest.mark.parametrize("name", APPS)
def test_every_view_is_taken(serve, crawler, chromium, name):
    result = crawler.command(serve(APPS[name]).url + "/g/", "--browser")
    assert sorted(crawler.files().values()) == sorted(map(photo, SIX)), result.log
    assert result.code == 0, result.log


def test_a_route_in_the_start_url(serve, crawler, chromium):
    script = "(onhashchange = () => show(ALBUMS[location.hash.slice(2) || 0]))()"
    site = serve(app(script, '<nav><a href="#/0">Sea</a> <a href="#/1">Hills</a></nav>'))
    crawler.command(f"{site.url}/g/#/1", "--browser")
    assert list(crawler.files().values()) == list(map(photo, [4, 5, 6]))


def test_a_click_reaches_the_site_only_for_a_plain_file_and_as_a_guest(serve, crawler, chromium):
    script = """show(ALBUMS[0]);
    listen('main li', async at => {
        fetch('/act/post.js' + 'on', {method: 'POST'});
        fetch('/act/get'); fetch('/act/delete.js' + 'on'); navigator.sendBeacon('/act/beacon');
        new Image().src = '/act/pixel.g' + 'if?seen=1';
        new WebSocket(`ws://${location.host}/act/socket`);
        new Worker(URL.createObjectURL(new Blob([`fetch('${location.origin}/act/worker')`])));
        document.cookie = 'clicked=1; path=/';
        show(await (await fetch('/more.js' + 'on')).json());
    })"""
    site = serve(app(script, TABS) | {"/more.json": as_json([4, 5, 6])})
    (cookies := crawler.folder / "cookies.txt").write_text("127.0.0.1\tFALSE\t/\tFALSE\t0\tme\t1\n")
    crawler.command(f"{site.url}/g/", "--browser", "--cookies", str(cookies))
    assert len(crawler.files()) == 6
    assert not [visit.path for visit in site.visits if "/act/" in visit.path]
    assert [visit.headers.get("cookie") for visit in site.visits_to("/more.json")] == [None]
    assert [visit.headers.get("cookie") for visit in site.visits_to("/p/5.jpg")] == ["me=1"]
    assert len(site.visits_to("/app.js")) == 1


def test_a_view_that_needs_more_than_a_plain_file_is_reported(serve, crawler, chromium):
    script = "show([1, 2, 3]); listen('main li', at => fetch('/q?tab=' + at).then(() => show([4])))"
    site = serve(app(script, TABS))
    result = crawler.command(f"{site.url}/g/", "--browser")
    assert (result.code, len(crawler.files())) == (3, 3)
    assert "a tab or a tile was left" in result.log.lower()


@pytest.mark.parametrize(
    "question",
    [
        "<p><button>I am over 18</button><button>Leave</button></p>",
        '<div role="dialog"><button>Kyllä</button><button>Seuraava</button></div>',
    ],
)
def test_no_question_is_answered(serve, crawler, chromium, question):
    site = serve(app("show([1, 2, 3, 4]); listen('button', () => show([5, 6]))", question))
    crawler.command(f"{site.url}/g/", "--browser")
    assert list(crawler.files().values()) == list(map(photo, FOUR))


def test_endless_slides_are_reported(serve, crawler, chromium):
    script = "let n = 1; show([1]); listen('button', () => show([++n]))"
    routes = app(script, "<button>Next</button>") | files("/p/{n}.jpg", numbers=range(1, 20))
    result = crawler.command(serve(routes).url + "/g/", "--browser", GALLERY_BROWSER_SCROLLS=1)
    assert (result.code, len(crawler.files())) == (3, 11)
    assert "GALLERY_BROWSER_SCROLLS" in result.log
