"""Sites that change between runs, and ways to see what a store then holds."""

import io
import zipfile

from lxml import etree

from demo.site import page
from tests.sites import FULL, THUMB, each, files, photo, tiles

LEAF = (600, 900)
SIX = [1, 2, 3, 4, 5, 6]
_SEEDS = {}


def leaves(seeds, path="/full/{n}.jpg", size=LEAF):
    _SEEDS.update({photo(seed, size): seed for seed in seeds})
    return files(path, size, seeds)


def chapter(seeds, path="/g/", title="Tides, Chapter 1", src="/full/{n}.jpg"):
    shown = each(f'<img class="page" src="{src}" alt="">', seeds)
    return {path: page(f'<div class="reader">{shown}</div>', title)} | leaves(seeds, src)


def pages_of(number):
    return [10 * number + at for at in (1, 2, 3)]


def in_pages(members, per, render, path="/g/", title="Tides"):
    """The routes of a list with a pager. `render` gives the markup of one page's members."""
    members, routes = list(members), {}
    for number, start in enumerate(range(0, len(members), per), 1):
        pager = f'<div class="pager"><a rel="next" href="{path}?page={number + 1}">Next</a></div>'
        html = render(members[start : start + per]) + pager * (start + per < len(members))
        routes[f"{path}?page={number}" if start else path] = page(html, title)
    return routes


def series(numbers, per=99, href="/g/chapter-{n}/", label="Chapter {n}", src="/full/{n}.jpg"):
    def rows(some):
        row = f'<li class="chapter"><a href="{href}">{label}</a></li>'
        return f'<h2>Chapters</h2><ul class="chapters">{each(row, some)}</ul>'

    routes = in_pages(numbers, per, rows)
    for n in numbers:
        routes |= chapter(pages_of(n), each(href, [n]), each(f"Tides, {label}", [n]), src)
    return routes


def gallery(seeds, per=99, href="/full/{n}.jpg", path="/g/", title="Tides"):
    routes = in_pages(seeds, per, lambda some: tiles(href, some), path, title)
    return routes | leaves(seeds, href, FULL) | files("/thumbs/{n}.jpg", THUMB, seeds)


def change(site, routes):
    site.routes, site.visits = routes, []


def loose(crawler):
    """The seed of each picture by its path, in the order of the names."""
    return {p: _SEEDS.get(c) for p, c in crawler.files().items() if not p.endswith(".cbz")}


def seeds(crawler):
    return list(loose(crawler).values())


def folders(crawler):
    return sorted({path.rpartition("/")[0] for path in loose(crawler)})


def delete_loose(crawler):
    for path in loose(crawler):
        (crawler.store / path).unlink()


def pages_in(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = sorted(name for name in archive.namelist() if name[0].isdigit())
        return [_SEEDS.get(archive.read(name)) for name in names]


def archives(crawler):
    """The seeds of each archive's pages by its path, in the order of the names."""
    return {p: pages_in(c) for p, c in crawler.files().items() if p.endswith(".cbz")}


def packed(crawler):
    return list(archives(crawler).values())


def numbers(crawler):
    infos = (
        zipfile.Path(crawler.store / p, "ComicInfo.xml").read_bytes() for p in archives(crawler)
    )
    return [etree.fromstring(info).findtext("Number") for info in infos]


def asked(site, part):
    return [visit.path for visit in site.visits if part in visit.path]
