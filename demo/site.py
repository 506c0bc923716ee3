"""Pages and pictures of a small photo site, with menus, tags and ads to ignore."""

import colorsys
import math
import random
import struct
import zlib

TAGS = ("sea boats winter sunrise city night travel hills rain film people street autumn").split()
SUBJECTS = ["Morning", "Noon", "Dusk", "Mist", "Ridge", "Shore", "Valley", "Glow", "Haze"]


def png(seed, width=8, height=6, is_stormy=False):
    """A landscape of three ridges under a sky, different for each seed."""
    chance = random.Random(seed)
    hue = chance.random()
    shades = [
        bytes(
            round(255 * part) for part in colorsys.hls_to_rgb(hue + 0.04 * n, 0.85 - 0.18 * n, 0.5)
        )
        for n in range(4)
    ]
    shades = shades[::-1] if is_stormy else shades
    waves = [(0.4 + 0.2 * n, chance.uniform(3, 9), chance.uniform(0, 6)) for n in range(3)]
    ridges = [
        [
            height * (level + 0.08 * math.sin(pace * x / width + shift))
            for level, pace, shift in waves
        ]
        for x in range(width)
    ]
    rows = b"".join(
        b"\0" + b"".join(shades[(y > a) + (y > b) + (y > c)] for a, b, c in ridges)
        for y in range(height)
    )
    chunks = [
        (b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)),
        (b"tEXt", f"Title\0{seed}".encode()),
        (b"IDAT", zlib.compress(rows)),
        (b"IEND", b""),
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks
    )


def page(content, title="Photos"):
    menu = "".join(
        f'<li><a href="/{name}">{name}</a></li>' for name in ("about", "shop", "contact")
    )
    tags = " ".join(f'<a href="/tag/{tag}">{tag}</a>' for tag in TAGS)
    ads = "".join(f'<a href="/offers/{n}"><img src="/offers/{n}.png"></a>' for n in range(3))
    return f"""<!doctype html><html><head><title>{title}</title></head><body>
<header><a href="/"><img src="/logo.png" alt="logo"></a><nav><ul>{menu}</ul></nav></header>
<main><h1>{title}</h1>{content}</main>
<aside><div class="tags">{tags}</div><div class="ads">{ads}</div></aside>
<footer><a href="/privacy">Privacy</a></footer></body></html>"""


def grid(hrefs, titles=None, next_url=None):
    cells = "".join(
        f'<li><a href="{href}"><img src="/thumbs/{zlib.crc32(href.encode())}.png" '
        f'alt="{titles[at] if titles else ""}"></a></li>'
        for at, href in enumerate(hrefs)
    )
    pager = f'<div class="pager"><a href="{next_url}">Next</a></div>' if next_url else ""
    return f'<ul class="grid">{cells}</ul>{pager}'


def flat_gallery(count, per_page=100, picture=png):
    """Routes of a paginated gallery at / whose thumbnails link straight to the pictures."""
    paths = [f"/pictures/{number}.png" for number in range(1, count + 1)]
    routes = {path: picture(path) for path in paths}
    for number, start in enumerate(range(0, count, per_page), 1):
        following = f"/page/{number + 1}" if start + per_page < count else None
        listed = grid(paths[start : start + per_page], next_url=following)
        routes[f"/page/{number}" if start else "/"] = page(listed)
    return routes


def demo_gallery(width=320, height=240):
    """Routes of two albums: one paginated, with a page for each picture, and one of plain links."""
    routes = {"/": page(grid(["/coast/", "/hills/"], ["Coast", "Hills"]))}
    pages = [f"/coast/photo-{number}.html" for number in range(1, 10)]
    routes["/coast/"] = page(grid(pages[:8], SUBJECTS, "/coast/?page=2"), "Coast")
    routes["/coast/?page=2"] = page(grid(pages[8:], SUBJECTS[8:]), "Coast")
    for path, subject in zip(pages, SUBJECTS, strict=True):
        name = path.removesuffix(".html")
        shown = f'<a href="{name}.png"><img src="{name}.800.png" width="800" height="600"></a>'
        routes[path] = page(f"{shown}<h2>More</h2>{grid(pages[:5])}", subject)
        routes[f"{name}.png"] = png(name, width, height)
    files = [f"/hills/{subject.lower()}.png" for subject in SUBJECTS[:6]]
    routes["/hills/"] = page(grid(files, SUBJECTS), "Hills")
    return routes | {path: png(path, width, height) for path in files}


def showcase():
    """The demo gallery, with a post, an original behind a viewer, and a shop that is left."""
    routes = demo_gallery(640, 480)
    sections = ["/coast/", "/hills/", "/journal/a-wet-week/", "/harbour.html"]
    routes["/"] = page(grid(sections, ["Coast", "Hills", "A wet week", "Harbour"]))
    shop = '<aside><h3>You may also like</h3><a href="/prints/">Prints for sale</a></aside>'
    routes["/"] = routes["/"].replace("</main>", f"</main>{shop}")
    prints = {f"/goods/print-{n}.png": png(f"print {n}", 640, 480) for n in range(1, 5)}
    offers = (f'<div class="product"><img src="{path}"><p>30 euros</p></div>' for path in prints)
    routes |= prints | {"/prints/": f"<title>Prints</title>{''.join(offers)}"}
    days = ("Monday", "Wednesday", "Friday")
    figures = "".join(
        f'<figure><img src="/uploads/{day}-320x240.png" width="320" height="240" alt="{day}">'
        f"<figcaption>Rain over the ridge on {day}.</figcaption></figure>"
        for day in days
    )
    routes[sections[2]] = page(f"<article>{figures}</article>", "A wet week")
    for day in days:
        routes[f"/uploads/{day}-320x240.png"] = png(day, 320, 240, is_stormy=True)
        routes[f"/uploads/{day}.png"] = png(day, 640, 480, is_stormy=True)
    shown = '<img src="/previews/harbour.png" width="480" height="360" alt="Harbour">'
    routes[sections[3]] = page(f"<a onclick=\"open('/viewer?id=7')\">{shown}</a>", "Harbour")
    routes["/viewer?id=7"] = '<img src="/originals/7.png">'
    routes["/previews/harbour.png"] = png("harbour", 480, 360)
    return routes | {"/originals/7.png": png("harbour", 960, 720)}
