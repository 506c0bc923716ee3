"""Members get their pictures, only what the user gave is a login, and a refused one is reported."""

import hashlib

import pytest

from demo.server import Reply
from demo.site import page
from tests.sites import FOUR, MEDIUM, THUMB, each, files, library, pages, photo, tiles
from tests.spider.test_actions import SHOWN, member

LOGIN = page('<form><input type="password"></form>', "Sign in")
SIX = range(1, 7)


def redirect(to, **headers):
    return Reply("", 302, {"Location": to, **headers})


def offering(href, numbers=FOUR):
    """A gallery whose item pages show a smaller copy and link the original, and the originals."""
    routes, originals = {"/g/": page(tiles("/photo/{n}", numbers))}, {}
    for n in numbers:
        path = each(href, [n]).replace("{hash}", hashlib.sha1(bytes(n)).hexdigest())
        item = each(SHOWN, [n]) + f'<a href="{path}">Download original</a>'
        routes[f"/photo/{n}"], originals[path] = page(item, f"Boat {n}"), photo(n)
    routes |= files("/medium/{n}.jpg", MEDIUM, numbers) | files("/thumbs/{n}.jpg", THUMB, numbers)
    return routes, originals


def has(cookie, asked):
    return cookie in (asked.headers["Cookie"] or "").split("; ")


FOR_GUESTS = {
    "403": Reply("", 403),
    "login": redirect("/login", **{"Set-Cookie": "me=0"}),
    "a-lesser-picture": photo(9, MEDIUM),
    "sent-to-a-lesser-picture": redirect("/medium/1.jpg"),
    "home": redirect("/"),
    "login-behind-robots": redirect("/private/login"),
    "an-offer": redirect("/subscribe"),
    "a-notice": page("<p>That is for our club.</p>"),
}


@pytest.mark.parametrize("for_guests", FOR_GUESTS.values(), ids=FOR_GUESTS)
def test_members_get_their_originals(serve, crawler, for_guests):
    def guarded(reply):
        return lambda asked: reply if asked.headers["Cookie"] == "me=1" else for_guests

    routes, originals = offering("/get.php?id={n}")
    routes |= {path: guarded(reply) for path, reply in originals.items()}
    routes |= {"/": page("<p>Welcome.</p>"), "/subscribe": page("<p>Ten a year.</p>")}
    site = serve(routes | {"/login": LOGIN, "/robots.txt": "User-agent: *\nDisallow: /private/"})
    assert crawler.command(f"{site.url}/g/", *member(crawler)).code == 0
    assert list(crawler.files().values()) == [photo(n) for n in FOUR]
    assert next(v for v in site.visits if "get.php" in v.path).headers["Cookie"] is None
    assert not [v for v in site.visits_to("/subscribe") if has("me=1", v)]


@pytest.mark.parametrize("is_member", [False, True])
def test_a_site_that_sets_a_cookie_and_redirects_back(serve, crawler, is_member):
    def checked(reply):
        setting = {"Set-Cookie": "ok=1; Path=/"}
        return lambda asked: reply if has("ok=1", asked) else redirect(asked.path, **setting)

    routes, originals = offering("/get.php?id={n}")
    site = serve({path: checked(reply) for path, reply in (routes | originals).items()})
    assert crawler.command(f"{site.url}/g/", *member(crawler)[: 2 * is_member]).code == 0
    assert list(crawler.files().values()) == [photo(n) for n in FOUR]


@pytest.mark.parametrize(("is_member", "most_again"), [(False, 0), (True, 4)])
def test_originals_are_not_downloaded_twice(serve, crawler, is_member, most_again):
    routes, originals = offering("/orig/{hash}/boat{n}.jpg", range(1, 21))
    routes["/g/"] = Reply(routes["/g/"], 200, {"Set-Cookie": "PHPSESSID=abc; Path=/"})
    site = serve(routes | originals)
    assert crawler.command(f"{site.url}/g/", *member(crawler)[: 2 * is_member]).code == 0
    assert sorted(crawler.files().values()) == sorted(originals.values())
    assert sum(visit.path in originals for visit in site.visits) <= 20 + most_again


def club(is_member, headers=(), for_members='<a href="/logout">Log out</a>'):
    """Members see six pictures, and guests see smaller copies of four."""

    def listing(asked):
        if is_member(asked):
            return Reply(page(for_members + tiles("/photo/{n}", SIX)), 200, dict(headers))
        guests = page('<a href="/login">Anmelden</a>' + tiles("/photo/{n}"))
        return Reply(guests, 200, {"Set-Cookie": "me=0; Path=/"})

    def item(n):
        path = f"/photo/{n}"
        return lambda asked: (full if is_member(asked) else medium)[path]

    medium = pages("/photo/{n}", SHOWN, SIX)
    full = pages("/photo/{n}", SHOWN.replace("medium", "big"), SIX)
    shared = {path: reply for path, reply in library().items() if "full" not in path}
    items = {f"/photo/{n}": item(n) for n in SIX}
    return shared | files("/big/{n}.jpg", numbers=SIX) | items | {"/g/": listing}


def test_a_session_that_is_tied_to_the_user_agent(serve, crawler):
    site = serve(club(lambda asked: has("me=1", asked) and asked.headers["User-Agent"] == "Mine"))
    result = crawler.command(f"{site.url}/g/", *member(crawler))
    assert (result.code, list(crawler.files().values())) == (3, [photo(n, MEDIUM) for n in FOUR])
    assert "did not take your cookies for a login" in result.log
    assert "--user-agent" in result.log

    again = (f"{site.url}/g/", *member(crawler), "--user-agent", "Mine")
    assert crawler.command(*again).code == 0
    assert list(crawler.files().values()) == [photo(n) for n in SIX]
    site.visits.clear()
    assert crawler.command(*again).code == 0
    assert not [visit for visit in site.visits if "/big/" in visit.path]


@pytest.mark.parametrize("link", ['<a href="/logout">Bye</a>', '<a href="/login">Log in</a>', ""])
def test_a_session_that_is_renewed_is_not_refused(serve, crawler, link):
    def is_member(asked):
        return has("me=1", asked) or has("me=2", asked)

    site = serve(club(is_member, {"Set-Cookie": "me=2; Path=/"}, link))
    result = crawler.command(f"{site.url}/g/", *member(crawler))
    assert (result.code, list(crawler.files().values())) == (0, [photo(n) for n in SIX])
    assert "cookie" not in result.log


def test_a_session_that_has_ended_silently(serve, crawler):
    (cookies := crawler.folder / "old.txt").write_text("127.0.0.1\tFALSE\t/\tFALSE\t0\tsid\told")
    site = serve({"/g/": page('<a href="/login">Log in</a>' + tiles()), **library()})
    result = crawler.command(f"{site.url}/g/", "--cookies", cookies)
    assert (result.code, "did not take your cookies" in result.log) == (3, True)


def test_a_session_that_ends_on_a_later_page(serve, crawler):
    first = page(
        '<a href="/logout">Log out</a>' + tiles() + '<a rel="next" href="?page=2">Next</a>'
    )
    second = page('<a href="/login">Log in</a>' + tiles(numbers=range(5, 9)))
    ended = Reply(second, 200, {"Set-Cookie": "me=; Max-Age=0; Path=/"})
    site = serve({"/g/": first, "/g/?page=2": ended, **library()})
    result = crawler.command(f"{site.url}/g/", *member(crawler))
    assert (result.code, f"a guest sees: {site.url}/g/?page=2" in result.log) == (3, True)


def test_cookies_that_have_all_expired(serve, crawler):
    (cookies := crawler.folder / "old.txt").write_text("127.0.0.1\tFALSE\t/\tFALSE\t9\tsid\told")
    site = serve({"/g/": page(tiles()), **library()})
    assert "asked as a guest" in crawler.command(f"{site.url}/g/", "--cookies", cookies).log
