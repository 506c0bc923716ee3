"""Pages that only a browser shows in full."""

import time

import pytest

from demo.site import page, png

ROW = '`<li style="height:300px"><a href="/${n}.png"><img src="/thumbs/${n}.png"></a></li>`'
ROWS = f"const rows = (from, to) => [...Array(to).keys()].slice(from).map(n => {ROW}).join('');"
FILL = "list.innerHTML = rows(0, 12);"
VIRTUAL = """function draw() {
    const first = Math.floor(scrollY / 300);
    list.style = `box-sizing: border-box; height: 3600px; padding-top: ${first * 300}px`;
    list.innerHTML = rows(first, Math.min(first + 4, 12));
}
addEventListener("scroll", draw); draw();"""
MORE = """let shown = 4; list.innerHTML = rows(0, 4);
more.onclick = () => setTimeout(() => {
    list.innerHTML = rows(0, shown += 4);
    if (shown == 12) more.remove();
}, 50);"""


def scripted(script, html=""):
    return page(f'<ul id="list"></ul>{html}<script>{ROWS}{script}</script>')


SITES = {
    "a slow iframe": {
        "/": scripted(FILL, '<iframe src="/slow"></iframe>'),
        "/slow": lambda handler: (
            time.sleep(60 * (handler.headers["Sec-Fetch-Dest"] == "iframe")) or ""
        ),
    },
    "a script's redirect, to replaced globals": {
        "/": "<script>setTimeout(() => location.replace('/real/'), 50)</script>",
        "/real/": scripted(f"{FILL} window.Event = window.Promise = window.Map = window.Set = 1"),
    },
    "load more": {"/": scripted(MORE, '<button id="more">Load more</button>')},
    "rows that are dropped": {"/": scripted(VIRTUAL)},
}


@pytest.mark.parametrize("name", SITES)
def test_all_rows_are_gathered(serve, crawler, chromium, name):
    pictures = {f"/{n}.png": png(n) for n in range(12)}
    result = crawler.command(serve(SITES[name] | pictures).url, "--browser", HTTPCACHE_ENABLED=True)
    assert list(crawler.files().values()) == list(pictures.values()), result.log
    assert result.code == 0


def test_a_missing_chromium_gets_advice(serve, crawler, chromium):
    site = serve({"/": page("<script></script>")})
    nowhere = {"PATH": str(crawler.folder), "PLAYWRIGHT_BROWSERS_PATH": str(crawler.folder)}
    result = crawler.command(site.url, "--browser", env=nowhere)
    assert (result.code, "`playwright install chromium`" in result.log) == (4, True)
