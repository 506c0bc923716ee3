"""A small site with albums that a crawl takes, and with others that it leaves."""

import json

from demo.site import page
from tests.sites import THUMB, each, files, photo, tiles

COAST, HILLS, SHOP, BANNERS = [1, 2, 3, 4], [5, 6, 7, 4], [11, 12, 13, 14], [21, 22]
TAKEN = [1, 2, 3, 4, 5, 6, 7]
_SEEDS = range(1, 40)


def club(shop_title="Prints"):
    """Two albums that share a picture. Beside them stand a shop's link and two banners."""
    covers = "".join(
        f'<li><a href="/photos/{name}/"><img src="/covers/{name}.jpg" width="150"> {name}</a></li>'
        for name in ("coast", "hills")
    )
    banners = each('<img src="/theme/sponsor{n}.jpg" width="300" height="200">', BANNERS)
    beside = f"""<aside><h3>You may also like</h3><a href="/store/prints">{shop_title}</a></aside>
        <footer><div class="sponsors">{banners}</div>
        <a href="/x/7">Delete my account</a> <a href="/logout">Bye</a></footer>"""
    return {
        "/photos/": page(f'<ul class="albums">{covers}</ul>').replace(
            "</main>", f"</main>{beside}"
        ),
        "/photos/coast/": page(tiles(numbers=COAST), "Coast"),
        "/photos/hills/": page(tiles(numbers=HILLS), "Hills"),
        "/store/prints": f"<title>{shop_title}</title>" + each(_PRINT, SHOP),
        "/covers/coast.jpg": photo(1, THUMB),
        "/covers/hills.jpg": photo(5, THUMB),
        **files("/full/{n}.jpg", numbers=_SEEDS),
        **files("/thumbs/{n}.jpg", THUMB, _SEEDS),
        **files("/goods/{n}.jpg", numbers=_SEEDS),
        **files("/theme/sponsor{n}.jpg", numbers=_SEEDS),
    }


_PRINT = '<div class="product"><img src="/goods/{n}.jpg" width="600"><p>Only 30 euros.</p></div>'


def seeds_in(contents):
    """Return which pictures some files are. A smaller copy is 0."""
    seeds = {photo(seed): seed for seed in _SEEDS}
    return sorted(seeds.get(content, 0) for content in contents)


def report_of(crawler):
    return json.loads((crawler.store / ".gallery/report.json").read_text())["entries"]


def entry_with(crawler, endings, **fields):
    """Return the first of the report's entries that has just these pictures."""
    return next(
        entry
        for entry in report_of(crawler)
        if sorted("/" + url.split("/", 3)[3] for url in entry["pictures"]) == sorted(endings)
        if fields.items() <= entry.items()
    )


def paths(template, numbers):
    return [each(template, [number]) for number in numbers]


class Gallery:
    """A site that has been crawled once."""

    def __init__(self, site, crawler, path="/photos/", **settings):
        self.site, self._crawler, self._settings = site, crawler, settings
        self.start = site.url + path
        self.run()

    def run(self, *arguments):
        self.site.visits.clear()
        return self._crawler.command(self.start, *arguments, **self._settings)

    @property
    def seeds(self):
        return seeds_in(self._crawler.files().values())

    @property
    def dropped(self):
        folder = self._crawler.store / ".gallery/dropped"
        return seeds_in(path.read_bytes() for path in folder.rglob("*.jpg"))

    def fetched(self, part=".jpg"):
        return sorted(visit.path for visit in self.site.visits if part in visit.path)
