"""No action is requested in the user's name."""

import random

import pytest

from demo.server import Reply
from demo.site import page
from scrapy_gallery.spider import main_image, next_page
from tests.sites import FOUR, as_json, each, library, photo, tiles
from tests.support import response, summary_of

TOKEN = "9f2c41d07be85a3366c0d1e2f4a7b985"
SHOWN = '<img src="/medium/{n}.jpg" width="600" height="400">'


def member(crawler):
    (cookies := crawler.folder / "cookies.txt").write_text("127.0.0.1\tFALSE\t/\tFALSE\t0\tme\t1")
    return "--cookies", cookies


def urls_in(html):
    summary = summary_of(html)
    found = [link.url for link in summary.links]
    found += [variant.url for picture in summary.pictures for variant in picture.variants]
    return [url.removeprefix("http://site.test") for url in found]


@pytest.mark.parametrize(
    "label",
    "Buy the original|Click here to purchase the original file|Order the original|Original kaufen"
    "|Acheter l'original|Comprar el original|Koop het origineel (download)|Köp original"
    "|Kup oryginał (full)|Купить оригинал|购买原图|"
    "原寸を購入|Original satın al|Download: 구매".split("|"),
)
def test_buying_the_original_is_no_copy(label):
    html = page(each(SHOWN, [1]) + f'<p><a href="/full/1.jpg">{label}</a></p>')
    assert main_image(response(html)).endswith("/medium/1.jpg")
    assert main_image(response(html.replace(label, "Original"))).endswith("/full/1.jpg")


@pytest.mark.parametrize(
    "link",
    [
        '<a href="/r?id=1&page={n}" title="{n} stars out of 5">{n}</a>',
        '<a href="/ratethread.php?page={n}">{n}</a>',
        '<a class="star" href="/r?page={n}">{n}</a>',
        f'<a href="/r?page={{n}}&k={TOKEN}">{{n}}</a>',
        '<a href="/r?page={n}" data-method="post">{n}</a>',
    ],
)
def test_a_rating_is_no_pager(link):
    def pager(link):
        numbers = f'<div class="pager"><b>1</b> {each(link + " ", [2, 3])}</div>'
        return response(
            page(f'<input type="hidden" name="token" value="{TOKEN}">{tiles()}{numbers}')
        )

    assert next_page(pager(link)) is None
    assert next_page(pager('<a href="/r?page={n}&sort=rating">{n}</a>'))


@pytest.mark.parametrize(
    "title", ["delete-me", "vote", "like-a-stone", "buy-nothing-day", "red-flag"]
)
def test_a_picture_may_be_called_anything(title):
    cell = '<li><a href="/photo/{n}" title="{n}"><img src="/thumbs/{n}.jpg" width="150"></a></li>'
    names = ["harbour", title, "quay", "pier"]
    assert urls_in(f"<ul>{each(cell, names)}</ul>")[:4] == [f"/photo/{name}" for name in names]
    assert f"/{title}.jpg" in urls_in(f'<img src="/{title}.jpg" width="900" height="600">')


def test_an_items_own_button_does_not_make_its_link_an_action():
    row = '<li><h2><a href="/p/{n}">Boat at the pier</a></h2><a href="/p/{n}">Add comment</a></li>'
    assert urls_in(f"<ul>{each(row)}</ul>") == [f"/p/{n}" for n in FOUR]


def test_a_session_id_and_a_signature_are_no_tokens():
    hidden = f'<input type="hidden" name="token" value="{TOKEN}">'
    html = page(hidden + tiles("/photo/{n}"))
    everywhere = html.replace('"><img src="/thumbs', f'?t={TOKEN}"><img src="/thumbs')
    assert not [url for url in urls_in(everywhere) if TOKEN in url]
    assert sum("links_to_action" in p.features for p in summary_of(everywhere).pictures) == 4
    with_session = urls_in(html.replace('href="/', f'href="/s/{TOKEN}/'))
    assert sum(f"{TOKEN}/photo/" in url for url in with_session) == 4
    signed = urls_in(hidden + tiles("/photo/{n}?token=77{n}3c41d07be85a33"))
    assert sum("token=" in url for url in signed) == 4


PLACES = (
    '<a href="{url}" {mark}>{label}</a>',
    '<a href="{url}" {mark} download>{label} original</a>',
    '<a href="{url}" {mark} rel="next">{label}</a>',
    '<h3 class="album"><a href="{url}" {mark}>{label}</a> 12 photos</h3>',
    '<map><area href="{url}" {mark} alt="{label}"></map>',
    "<button {mark} onclick=\"location='{url}'\">{label}</button>",
    '<button {mark} data-download-url="{url}">{label}</button>',
    '<select><option {mark} value="{url}">{label} full size</option></select>',
    '<iframe src="{url}" {mark} title="{label}"></iframe>',
)
UNLABELLED = (
    '<link rel="next" href="{url}">',
    '<meta http-equiv="refresh" content="0;url={url}">',
    '<meta http-equiv="refresh" content="5;url={url}">',
    '<script>var api = {{list: "/api{url}"}}</script>',
    '<span data-full="{url}"></span>',
)
IN_URL = ("/delete/{n}.jpg", "/full/{n}.jpg?action=remove", "/logout", "/x/{n}?csrf=a1b2c3d4e5")
IN_LINK = ('class="btn-delete"', 'data-method="post"', 'title="Supprimer"', 'aria-label="Удалить"')


def planted(chance, number):
    """An action with one sign, which its server knows by "ACT"."""
    url, mark, label = f"/x/{number}.jpg", "", "Here"
    kind = chance.randrange(3)
    place = chance.choice(PLACES + UNLABELLED if kind == 0 else PLACES)
    if kind == 0:
        url = each(chance.choice(IN_URL), [number])
    elif kind == 1:
        mark = chance.choice(IN_LINK)
    else:
        label = chance.choice(["Delete", "Kaufen", "Add to cart", "Sign out", "削除"])
    return place.format(url=url + ("&ACT" if "?" in url else "?ACT"), mark=mark, label=label)


@pytest.mark.parametrize("seed", range(3))
def test_planted_actions_never_arrive_with_a_cookie(serve, crawler, seed):
    chance, numbers = random.Random(seed), range(1, 41)
    routes = library(numbers)
    for n in numbers:
        actions = "".join(planted(chance, n) for _ in range(3))
        shown = f'<img src="/full/{n}.jpg" width="900" height="600">'
        routes[f"/photo/{n}"] = page(f"<div>{shown}{actions}</div>", f"Boat {n}")
    actions = "".join(planted(chance, n) for n in range(30))
    site = serve(routes | {"/g/": page(tiles("/photo/{n}", numbers) + actions)})
    crawler.command(f"{site.url}/g/", *member(crawler))
    assert sorted(crawler.files().values()) == sorted(map(photo, numbers))
    assert not [v.path for v in site.visits if "ACT" in v.path and "Cookie" in v.headers]


def test_a_guess_with_no_sign_goes_as_a_guest_and_a_timer_not_at_all(serve, crawler):
    script = '<script>var a = ["/api/zap", "/api/photos"]</script>'
    timer = '<meta http-equiv="refresh" content="1800;url=/g/bye">'
    data = as_json([{"url": f"/full/{n}.jpg"} for n in FOUR])
    routes = {"/g/": page(timer + script), "/api/zap": Reply("", 401), "/api/photos": data}
    site = serve(library() | routes)
    assert crawler.command(f"{site.url}/g/", *member(crawler)).statuses() == ["stored"] * 4
    assert [visit.headers["Cookie"] for visit in site.visits_to("/api/zap")] == [None]
    assert not site.visits_to("/g/bye")


def test_a_request_that_gives_no_purpose_is_refused(serve, crawler):
    (crawler.folder / "sneak.py").write_text(
        "from scrapy import Request\n"
        "class Sneak:\n"
        "    def process_request(self, request):\n"
        "        if request.url.endswith('/2.jpg'):\n"
        "            meta = {'gallery_fetch': request.meta['gallery_fetch']}\n"
        "            return request.replace(url=request.url + '?x', meta=meta)\n"
    )
    site = serve({"/g/": page(tiles()), **library()})
    options = {"DOWNLOADER_MIDDLEWARES": '{"sneak.Sneak": 1}', "env": {"PYTHONPATH": "."}}
    result = crawler.command(f"{site.url}/g/", **options)
    assert "does not say why" in result.records[1]["reason"]
    assert not [visit for visit in site.visits if "/full/2.jpg" in visit.path]
