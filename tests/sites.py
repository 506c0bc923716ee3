"""Small sites of our own, one for each shape that a crawl has to understand.

The models are fitted on these too, so they show no more than that a shape stays understood.
"""

import io
import json
import random
from dataclasses import dataclass, field
from functools import cache

from PIL import Image

from demo.server import Reply
from demo.site import page

FULL, MEDIUM, THUMB = (1200, 800), (600, 400), (150, 100)
FOUR = range(1, 5)
PROSE = "<p>" + "The tide went out and left the boats leaning on the mud. " * 4 + "</p>"
SHAPES = {}


@cache
def photo(seed, size=FULL, format="JPEG"):
    """The same picture at any size."""
    content = io.BytesIO()
    noise = Image.frombytes("RGB", (6, 6), random.Random(str(seed)).randbytes(108))
    noise.resize(size, Image.Resampling.BILINEAR).save(content, format)
    return content.getvalue()


def wanted_photo(seed):
    """A seed may come with a size."""
    return photo(*seed) if isinstance(seed, tuple) else photo(seed)


def film(seed):
    return b"\0\0\0\x18ftypmp42" + random.Random(seed).randbytes(9000)


def each(template, numbers=FOUR):
    return "".join(template.replace("{n}", str(number)) for number in numbers)


def files(path, size=FULL, numbers=FOUR):
    return {path.replace("{n}", str(number)): photo(number, size) for number in numbers}


def pages(path, html, numbers=FOUR):
    return {each(path, [n]): page(each(html, [n]), f"Boat {n}") for n in numbers}


def tiles(href="/full/{n}.jpg", numbers=FOUR):
    cell = f'<li><a href="{href}"><img src="/thumbs/{{n}}.jpg" width="150" height="100"></a></li>'
    return f'<ul class="grid">{each(cell, numbers)}</ul>'


def as_json(value):
    return Reply(json.dumps(value), 200, {"Content-Type": "application/json"})


def library(numbers=range(1, 13)):
    return (
        files("/full/{n}.jpg", FULL, numbers)
        | files("/medium/{n}.jpg", MEDIUM, numbers)
        | files("/thumbs/{n}.jpg", THUMB, numbers)
    )


@dataclass
class Site:
    """`wanted` has the seeds of the pictures by album, or else all in one folder."""

    routes: dict
    wanted: object = FOUR
    start: str = "/g/"
    never: tuple = field(default=())  # paths that must not be requested
    code: int = 0
    may_doubt: bool = False  # a close case, whose unwanted page may be reported


def shape(function):
    SHAPES[function.__name__] = function
    return function


def one_page(html, routes=(), **options):
    return Site({"/g/": page(html), **dict(routes)}, **options)


def items(html, routes=(), **options):
    return one_page(tiles("/photo/{n}"), pages("/photo/{n}", html) | dict(routes), **options)


@shape
def slider_of_lazy_images():
    slide = '<div class="slide"><img src="/spinner.gif" data-lazy="../full/{n}.jpg"></div>'
    return one_page(f'<div class="carousel">{each(slide)}</div>')


@shape
def photo_essay_with_a_smiley_and_a_byline():
    byline = '<p class="byline"><img class="avatar" src="/people/ann.jpg" width="96"></p>'
    smiley = '<p><img src="/emoticons/wink.gif"></p>'
    essay = each(PROSE + '<p><img src="/full/{n}.jpg" alt=""></p>')
    return one_page(
        f"<article>{byline}{essay}{smiley}</article>",
        {"/emoticons/wink.gif": photo(0, (20, 20), "GIF")},
    )


@shape
def backgrounds_in_attributes():
    return one_page(each('<div class="tile" style="background-image:url(/full/{n}.jpg)"></div>'))


@shape
def backgrounds_in_a_style_sheet():
    rules = each(".p{n} { background: url('/full/{n}.jpg') center }")
    return one_page(f"<style>{rules}</style>" + each('<div class="tile p{n}"></div>'))


@shape
def lightbox_attributes_on_any_element():
    sizes = 'data-sizes-set="/medium/{n}.jpg 600w, /full/{n}.jpg 1200w"'
    return one_page(each(f'<figure {sizes}><img src="/thumbs/{{n}}.jpg" width="150"></figure>'))


@shape
def links_hidden_behind_one_thumbnail():
    return one_page(tiles(numbers=[1]) + each('<a href="/full/{n}.jpg" hidden></a>', [2, 3, 4]))


@shape
def thumbnails_that_swap_the_large_picture():
    strip = each('<img src="/thumbs/{n}.jpg" width="150" height="100" onclick="show({n})">')
    return one_page(f'<img src="/full/1.jpg" width="900" height="600"><div>{strip}</div>')


@shape
def list_in_a_script_with_a_base_url():
    slides = each("{src: 'p{n}.jpg', thumb: 't{n}.jpg', title: 'Boat {n}'},")
    script = f"<div></div><script>show({{baseURL: '/a/', items: [{slides}]}})</script>"
    return one_page(script, files("/a/p{n}.jpg") | files("/a/t{n}.jpg", THUMB))


@shape
def shell_whose_script_loads_a_list():
    code = "var icons = ['l.png', 'r.png', 'x.png']; fetch('list/all.json')"
    slides = [{"a": f"/medium/{n}.jpg", "b": f"/full/{n}.jpg"} for n in FOUR]
    return Site(
        {
            "/g/": '<div id="app"></div><script src="/lib/app.js"></script>',
            "/lib/app.js": Reply(code, 200, {"Content-Type": "text/javascript"}),
            "/g/list/all.json": as_json({"photos": slides}),
        }
    )


@shape
def page_that_links_to_a_iiif_2_collection_of_one_manifest():
    def canvas(n):
        image = {"@id": f"/medium/{n}.jpg", "service": {"@id": f"/iiif/{n}"}}
        return {"label": [{"@value": f"Leaf {n}"}], "images": [{"resource": image}]}

    context = {"@context": "http://iiif.io/api/presentation/2/context.json"}
    book = {"@type": "sc:Manifest", "sequences": [{"canvases": list(map(canvas, FOUR))}]}
    shelf = {"@type": "sc:Collection", "manifests": [{"@id": "/book.json", "label": "Book"}]}
    routes = {"/shelf/manifest": as_json(context | shelf), "/book.json": as_json(context | book)}
    html = '<img src="/medium/1.jpg" width="600"><a href="/shelf/manifest">IIIF</a>'
    routes |= files("/iiif/{n}/full/full/0/default.jpg")
    return one_page(html, routes, wanted={"Book": FOUR})


@shape
def iiif_3_manifest_as_the_start():
    def canvas(n):
        body = {"id": f"/medium/{n}.jpg", "service": [{"id": f"/i/{n}", "type": "ImageService3"}]}
        return {"label": {"en": [f"Leaf {n}"]}, "items": [{"items": [{"body": body}]}]}

    context = "http://iiif.io/api/presentation/3/context.json"
    book = as_json({"@context": context, "type": "Manifest", "items": list(map(canvas, FOUR))})
    return Site({"/book": book} | files("/i/{n}/full/max/0/default.jpg"), start="/book")


@shape
def original_in_a_pop_up():
    opener = "<a href='javascript:;' onclick=\"open('/pop.php?n={n}', 'w', 'width=900')\">"
    viewers = {f"/pop.php?n={n}": f'<img src="/full/{n}.jpg">' for n in FOUR}
    return items(opener + '<img src="/medium/{n}.jpg" width="600"></a>', viewers)


@shape
def original_by_a_download_script_among_actions():
    tools = '<a href="/do.php?id={n}&get">Download</a> <a href="/delete/{n}?full">Delete full</a>'
    html = '<img src="/medium/{n}.jpg" width="600">' + tools
    return items(html, files("/do.php?id={n}&get"), never=("/delete/1?full", "/delete/2?full"))


@shape
def original_whose_label_lies():
    links = '<a href="/big/{n}.jpg">Original</a> <a href="/x/{n}.jpg">1200 x 800</a>'
    routes = files("/big/{n}.jpg", (900, 600)) | files("/x/{n}.jpg")
    return items('<img src="/medium/{n}.jpg" width="600">' + links, routes)


@shape
def original_behind_a_resizing_proxy():
    routes = files("/resize?url=%2Ffull%2F{n}.jpg&w=600", MEDIUM)
    return one_page(each('<p><img src="/resize?url=%2Ffull%2F{n}.jpg&amp;w=600"></p>'), routes)


@shape
def original_without_its_size_suffix_unless_that_is_another_picture():
    routes = files("/up/p{n}-600x400.jpg", MEDIUM) | files("/up/p{n}.jpg")
    routes |= {"/up/p4.jpg": photo("other", (2400, 1600)), "/up/p4-600x400.jpg": photo(4)}
    return one_page(each('<figure><img src="/up/p{n}-600x400.jpg"></figure>'), routes)


@shape
def pages_named_as_files_and_no_thumbnails():
    routes = pages("/view/{n}.jpg", '<img src="/full/{n}.jpg" width="900">')
    routes |= {f"/thumbs/{n}.jpg": Reply("", 404) for n in FOUR}
    return one_page(tiles("/view/{n}.jpg"), routes)


@shape
def posts_with_several_pictures_and_one_with_none():
    teaser = '<article><h2><a href="/2024/a-day-out-{n}/">A day out, part {n}</a></h2>' + PROSE
    figure = '<figure><img src="/full/{n}.jpg" width="900" height="600"></figure>'
    posts = {
        f"/2024/a-day-out-{post}/": page(f"<article>{PROSE}{each(figure, numbers)}</article>")
        for post, numbers in {1: [1, 2], 2: [3, 4, 5], 3: []}.items()
    }
    wanted = {"A-day-out-part-1": [1, 2], "A-day-out-part-2": [3, 4, 5]}
    return one_page(each(teaser + "</article>", [1, 2, 3]), posts, wanted=wanted)


@shape
def albums_in_a_query_by_bare_text_beside_loose_pictures():
    def crumbs(*numbers):
        return f'<p><a href="/">Home</a> &gt; {each(link + " &gt; ", numbers)}here</p>'

    link = '<a href="/a.php?album={n}">Part {n}</a>'
    routes = {
        "/a.php?album=1": page(each(f"<p>{link}</p>", [2, 5]) + tiles(numbers=[9, 10])),
        "/a.php?album=2": page(
            crumbs(1) + each(f"<p>{link}</p>", [3, 4, 5]) + tiles(numbers=[1, 2])
        ),
        "/a.php?album=3": page(crumbs(1, 2) + tiles(numbers=[3, 4])),
        "/a.php?album=4": page(crumbs(1, 2) + tiles(numbers=[5, 6])),
        "/a.php?album=5": page(crumbs(1) + tiles(numbers=[7, 8])),
    }
    wanted = {"": [1, 2], "Part-3": [3, 4], "Part-4": [5, 6]}
    return Site(routes, wanted, "/a.php?album=2", may_doubt=True)


@shape
def albums_with_samples_and_a_featured_one():
    def album(name, numbers):
        return (
            f'<div><h2><a href="/sets/{name}">{name}</a></h2>{tiles("/photo/{n}", numbers)}</div>'
        )

    star = '<a href="/sets/best" style="background:url(/thumbs/9.jpg)"><b>best</b> 2 photos</a>'
    sets = {"sea": [1, 2, 3, 4], "hill": [5, 6, 7, 8], "best": [9, 10]}
    routes = {f"/sets/{name}": page(tiles("/photo/{n}", some)) for name, some in sets.items()}
    routes |= pages("/photo/{n}", '<img src="/full/{n}.jpg" width="900">', range(1, 11))
    html = star + album("sea", [1, 2, 3]) + album("hill", [5, 6, 7])
    return one_page(
        html, routes, wanted={"sea": sets["sea"], "hill": sets["hill"], "best-2-photos": [9, 10]}
    )


@shape
def random_pictures_of_the_whole_site_below_an_albums_albums():
    covers = each('<a href="/g/{n}/"><img src="/thumbs/{n}.jpg" alt="Set {n}"></a>', [1, 3])
    html = (
        f'<div class="albums">{covers}</div><h3>Random pictures</h3>{tiles(numbers=range(4, 12))}'
    )
    routes = {"/g/1/": page(tiles(numbers=[1, 2])), "/g/3/": page(tiles(numbers=[3, 4]))}
    return one_page(html, routes, wanted={"Set-1": [1, 2], "Set-3": [3, 4]})


@shape
def directory_listing_with_folders_and_a_text_file():
    def listing(path, *names):
        rows = "".join(f'<tr><td><img src="/icons/a.gif"><td><a href="{n}">{n}</a>' for n in names)
        top = '<tr><th><a href="?C=N;O=D">Name</a><tr><td><a href="../">Parent Directory</a>'
        return f"<title>Index of {path}</title><table>{top}{rows}</table>"

    routes = {
        "/g/": listing("/g", "one/", "1.jpg", "notes.txt", "README"),
        "/g/README": Reply("Read me.", 200, {"Content-Type": "text/plain"}),
        "/g/one/": listing("/g/one", "two/"),
        "/g/one/two/": listing("/g/one/two", "2.jpg", "3.jpg"),
    }
    routes |= files("/g/{n}.jpg") | files("/g/one/two/{n}.jpg")
    return Site(routes, {"": [1], "one/two": [2, 3]}, never=("/", "/g/?C=N;O=D", "/g/notes.txt"))


def _in_a_row(path, html, label="Next"):
    onward = {n: f'<a href="{each(path, [n + 1])}">{label}</a>' * (n < 4) for n in FOUR}
    shown = '<img src="/full/{n}.jpg" width="900" height="600">'
    return {each(path, [n]): page(each(html + shown, [n]) + onward[n]) for n in FOUR}


@shape
def comic_by_its_next_links():
    return Site(_in_a_row("/{n}/", ""), start="/1/")


@shape
def item_page_that_is_no_comic():
    routes = _in_a_row("/photo/{n}", '<a href="/album/7">Back to the album</a>')
    return Site(routes, [2], "/photo/2")


@shape
def item_page_above_a_strip_of_its_neighbours():
    shown = '<a href="/full/{n}.jpg"><img src="/medium/{n}.jpg" width="600" height="400"></a>'
    html = f"{shown}<h2>More</h2>{tiles('/g/photo-{n}.html')}"
    return Site(pages("/g/photo-{n}.html", html), [2], "/g/photo-2.html")


@shape
def post_that_is_no_comic():
    return Site(_in_a_row("/day-{n}/", PROSE, "Next post"), [2], "/day-2/")


@shape
def frames_behind_a_delayed_refresh():
    routes = {
        "/g/": '<meta http-equiv="refresh" content="5; URL=/f"><p>We have moved.',
        "/f": '<frameset><frame src="/top"><frame src="/body"></frameset>',
        "/top": "<h1>Boats</h1>",
        "/body": page(tiles()),
    }
    return Site(routes)


@shape
def iframe_below_a_lone_picture():
    html = '<img src="/full/5.jpg" width="900" height="600"><iframe src="/inner"></iframe>'
    return one_page(html, {"/inner": page(tiles())}, wanted=[5, *FOUR])


def _trips(control):
    def sheet(n):
        return page(tiles(numbers=range(4 * n - 3, 4 * n + 1)) + each(control, [n + 1] * (n < 3)))

    return Site({f"/g/trip{n}.html": sheet(n) for n in (1, 2, 3)}, range(1, 13), "/g/trip1.html")


@shape
def next_page_by_an_unknown_word():
    return _trips('<a href="trip{n}.html">Kuendelea</a>')


@shape
def next_page_by_a_button():
    return _trips("<button onclick=\"location.href='trip{n}.html'\">&#9654;</button>")


@shape
def next_page_by_an_image_map():
    return _trips('<map name="m"><area href="trip{n}.html" coords="0,0,9,9"></map>')


@shape
def next_page_by_a_nameless_icon():
    return _trips('<a href="trip{n}.html"><img src="/b7.gif" width="30" height="30"></a>')


@shape
def dead_item_page_whose_picture_the_list_shows():
    cell = '<li><a href="/g/{n}.html"><img src="/medium/{n}.jpg"></a></li>'
    routes = pages("/g/{n}.html", '<img src="/full/{n}.jpg" width="900" height="600">', [1, 2, 4])
    routes |= {"/medium/3.jpg": photo(3, MEDIUM), "/full/3.jpg": Reply("", 404)}
    return one_page(f"<ul>{each(cell)}</ul>", routes, wanted=[1, 2, (3, MEDIUM), 4], code=3)


@shape
def albums_in_albums_with_no_picture_on_the_way():
    def covers(path):
        return page(
            each(f'<p><a href="{path}part/"><img src="/thumbs/1.jpg" alt="Part"></a></p>', [1])
        )

    paths = ["/g/" + "part/" * depth for depth in range(6)]
    routes = {path: covers(path) for path in paths[:-1]} | {paths[-1]: page(tiles())}
    return Site(routes, {"/".join(["Part"] * 5): FOUR})


@shape
def a_link_that_was_copied_from_the_picture_before():
    cell = '<td><a href="/full/{}.jpg"><img src="/full/{}.jpg" width="150"></a></td>'
    row = "".join(cell.format(*numbers) for numbers in ((1, 1), (2, 2), (2, 3), (4, 4)))
    return one_page(f"<table><tr>{row}</tr></table>")


@shape
def strips_that_are_laid_out_anew_for_phones():
    strip = '<picture><source media="(orientation: portrait)" srcset="/tall/{n}.jpg">'
    strip += '<img src="/full/{n}.jpg"></picture>'
    tall = {f"/tall/{n}.jpg": photo(f"tall {n}", (800, 2400)) for n in FOUR}
    return one_page(each(strip), tall, never=tuple(tall))


@shape
def pages_whose_only_list_is_a_menu_of_pictures():
    menu, shots = tiles("/g/{n}/"), '<img src="/full/{n}.jpg" width="300">'
    albums = {n: range(3 * n - 2, 3 * n + 1) for n in FOUR}
    routes = {f"/g/{n}/": page(menu + each(shots, some)) for n, some in albums.items()}
    return Site(routes | {"/g/": page(menu)}, {f"{n}": some for n, some in albums.items()})


def _opened_by_script(cell, script, routes=()):
    """No name leads from a thumbnail to its picture, but by the script."""
    small = files("/mini/{n}.jpg", THUMB)
    return one_page(f"<script>{script}</script>{each(cell)}", small | dict(routes))


@shape
def a_script_that_joins_a_name_to_a_folder():
    return _opened_by_script(
        """<a href="javascript:pop('{n}')"><img src="/mini/{n}.jpg"></a>""",
        "function pop(name) { open('/full/' + name + '.jpg') }",
    )


@shape
def a_script_that_joins_a_number_to_a_page():
    return _opened_by_script(
        '<a href="javascript:pop({n})"><img src="/mini/{n}.jpg"></a>',
        "function pop(n) { open(`boat${n}.html`) }",
        pages("/g/boat{n}.html", '<img src="/full/{n}.jpg">'),
    )


@shape
def a_script_that_edits_a_thumbnails_url():
    return _opened_by_script(
        '<img src="/mini/{n}.jpg">', "onclick = e => open(e.target.src.replace('mini', 'full'))"
    )


@shape
def a_viewer_that_shows_the_file_in_its_query():
    viewer = "<script>document.write(`<img src=${location.search.slice(5)}>`)</script>"
    return _opened_by_script(
        '<a href="/view.html?img=full/{n}.jpg"><img src="/mini/{n}.jpg"></a>',
        "",
        {f"/view.html?img=full/{n}.jpg": viewer for n in FOUR},
    )


@shape
def a_script_that_loads_the_gallery_from_another_page():
    loader = '<div id="box"></div><script>$("#box").load("part.html")</script>'
    return one_page(loader, {"/g/part.html": tiles()})
