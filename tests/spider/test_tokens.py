"""A token is known by its value, and the id of a picture is not taken for one."""

from urllib.parse import quote

import pytest

from demo.site import page
from scrapy_gallery.spider import GalleryLinkExtractor, next_page
from tests.sites import FOUR, MEDIUM, each, files, library, pages, photo, tiles
from tests.spider.test_actions import SHOWN, TOKEN, member, urls_in
from tests.support import response

OTHER = "47aa03c9e1d6f8b2250e9c7d13b6a4f0"
HIDDEN = '<form><input type="hidden" name="b84f6e1747" value="{}"></form>'
DECLARATIONS = (
    HIDDEN,
    '<input type="hidden" name="sid" value="{}">',
    '<meta name="x-request" content="{}">',
    '<script>var k = "{}";</script>',
    "<script>start(3, '{}')</script>",
    '<script type="application/json">{{"me": {{"state": "{}"}}}}</script>',
    '<script>var tail = ";q7={}";</script>',
)


@pytest.mark.parametrize("declaration", DECLARATIONS)
@pytest.mark.parametrize(
    "href", ["/g/?do=flip;topic=2;zq={}", "/flip/2/{}", "/flip?n=2&{}", "/flip?{}=1"]
)
def test_a_token_of_any_name_in_any_place(declaration, href):
    html = tiles() + f'<p><a href="{href.format(TOKEN)}">Pictures</a></p>'
    assert href.format(TOKEN) in urls_in(page(html))
    assert href.format(TOKEN) not in urls_in(page(html + declaration.format(TOKEN)))


@pytest.mark.parametrize("name", ["csrfToken", "my_post_key", "SECURITYTOKEN", "_wpnonce"])
def test_what_a_script_calls_a_token_is_one_even_where_an_id_would_stand(name):
    html = page(f'<a href="/view?id={TOKEN}">Boat</a><script>é.{name} = "{TOKEN}"</script>')
    assert not [url for url in urls_in(html) if TOKEN in url]


@pytest.mark.parametrize(
    "token",
    [
        "q3Zr+8/vKd0pXw1LmN5aYg==",
        "3f2504e0-4f89-41d3-9a0c-0305e82c3301",
        "a7c3e91f",
        "kXmQpLvRtYwZbNcHsJdF",
        "8301746592038475610293",
    ],
)
def test_a_token_of_any_alphabet(token):
    link = f'<a href="/flip?n=2&zq={quote(token, safe="")}">Pictures</a>'
    assert not [url for url in urls_in(page(link + HIDDEN.format(token))) if "flip" in url]


@pytest.mark.parametrize(
    ("declaration", "href"),
    [
        ('<input type="hidden" name="photo_id" value="{}">', "/get?n=1&p={}"),
        (HIDDEN, "/get.php?id={}"),
        (HIDDEN, "/download/{}"),
        (HIDDEN, "/view.php?i={}"),
        (HIDDEN, "/store/{}/1.jpg"),
        ('<script>var build = "{}"</script>', "/full/1.jpg?x={}"),
        (f'<script>var all = [{{{{k: "{{}}"}}}}, {{{{k: "{OTHER}"}}}}]</script>', "/p/{}"),
        (f'<script>show("{{}}")</script><a href="/p/{OTHER}">Pier</a>', "/p/{}"),
    ],
)
def test_an_id_is_no_token(declaration, href):
    link = f'<a href="{href.format(TOKEN)}">Boat</a>'
    assert href.format(TOKEN) in urls_in(page(link + declaration.format(TOKEN)))


@pytest.mark.parametrize("value", ["2024-05-31", "harbour-walk-2024", "IMG_20240531", "1200x800"])
def test_a_word_is_no_token(value):
    link = f'<a href="/p?n=1&k={value}">Boat</a>'
    assert f"/p?n=1&k={value}" in urls_in(page(link + HIDDEN.format(value)))


def test_an_attribute_that_bears_a_token_is_no_picture_on_display():
    html = f'<p data-url="/api/a.jpg?zq={TOKEN}"></p><a href="/flip?n=1&zq={TOKEN}">Pictures</a>'
    assert not [url for url in urls_in(page(html + HIDDEN.format(TOKEN))) if TOKEN in url]


def test_a_cursor_and_a_session_id_in_relative_links_are_no_tokens():
    cursor = f'<input type="hidden" name="pageToken" value="{TOKEN}">'
    onward = f'<a rel="next" href="/g/?n=4&at={TOKEN}">Next</a>'
    assert next_page(response(page(tiles() + cursor + onward))).endswith(TOKEN)
    session = f'<input type="hidden" name="PHPSESSID" value="{TOKEN}">'
    html = page(session + tiles(f"/photo/{{n}}?PHPSESSID={TOKEN}"))
    assert sum(TOKEN in url for url in urls_in(html)) == 4


def test_a_token_is_known_on_the_pages_after_its_own(serve, crawler):
    item = SHOWN.replace("medium", "full") + f'<a href="/get?n={{n}}&zq={TOKEN}">Larger</a>'
    start = page(tiles("/photo/{n}") + HIDDEN.format(TOKEN))
    site = serve({"/g/": start, **pages("/photo/{n}", item), **library()})
    assert crawler.command(f"{site.url}/g/", *member(crawler)).code == 0
    assert list(crawler.files().values()) == [photo(n) for n in FOUR]
    assert not [visit for visit in site.visits if TOKEN in visit.path]


def test_an_original_or_a_next_page_that_takes_the_token_is_reported(serve, crawler):
    href = f"/get?n={{n}}&zq={TOKEN}"
    item = SHOWN + f'<a href="{href}">Download original</a>'
    small = {path: reply for path, reply in library().items() if "full" not in path}
    onward = f'<a rel="next" href="/g/?page=2&zq={TOKEN}">Next</a>'
    start = page(tiles("/photo/{n}") + onward + HIDDEN.format(TOKEN))
    site = serve({"/g/": start, **pages("/photo/{n}", item), **files(href)} | small)
    result = crawler.command(f"{site.url}/g/")
    assert (result.code, list(crawler.files().values())) == (3, [photo(n, MEDIUM) for n in FOUR])
    assert "A link to the original was left: its link bears" in result.log
    assert "A next page was left: its link bears" in result.log
    assert not [visit for visit in site.visits if TOKEN in visit.path]


@pytest.mark.parametrize("strategy", ["auto", "url", "classic"])
@pytest.mark.parametrize(
    "action",
    [
        '<a href="/photo/99">Delete</a>',
        '<a href="/photo/99" data-method="post">Boat at the quay</a>',
        f'<a href="/photo/99?zq={TOKEN}">Boat at the quay</a>',
        '<a href="/photo/99">I am over 18</a>',
    ],
)
def test_the_extractor_skips_each_action_of_a_list(strategy, action):
    rows = each('<li><h2><a href="/photo/{n}">Boat at the pier {n}</a></h2></li>', range(10, 22))
    html = page(f"<ul>{rows}<li><h2>{action}</h2></li></ul>" + HIDDEN.format(TOKEN))
    links = GalleryLinkExtractor(strategy=strategy, allow="photo").extract_links(response(html))
    assert [link.url[-2:] for link in links] == [str(n) for n in range(10, 22)]
