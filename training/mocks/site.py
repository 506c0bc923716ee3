"""What every mock is made of: its pages, its files, and a theme around the content."""

import hashlib
import io
import random
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from ..recordings import ORIGIN, Labels, Reply

WORDS = (
    "harbour meadow winter garden bridge market summer river forest evening island village"
    " festival autumn lantern orchard canyon studio journey morning glacier workshop"
).split()
_SENTENCE = "We set out early, and the weather held until the last boat had come in. "


class Photo(NamedTuple):
    """The URLs of one picture's sizes."""

    number: int
    title: str
    full: str
    medium: str
    thumb: str


@cache
def _version():
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


class Mock:
    """A source of replies, like a recording."""

    folder = "mocks"

    def __init__(self, kind, number):
        self._kind, self.name = kind, f"mock-{kind.__name__}-{number}"
        self.version = _version()

    @cached_property
    def _site(self):
        site = Site(self.name)
        site.start = self._kind(site)
        return site

    def labels(self):
        site = self._site
        return Labels(ORIGIN + site.start, self.name, [[name] for name in site.wanted], [])

    def fetch(self, url):
        make = self._site.routes.get(url.removeprefix(ORIGIN))
        return make(url) if make else Reply(url, 404)


class Site:
    """A site under construction. All its habits are drawn by lot from its name."""

    def __init__(self, name):
        self.name, self.lot = name, random.Random(name)
        self.routes, self.wanted, self._photos = {}, [], 0
        self.pick, self.between = self.lot.choice, self.lot.randint
        self._has_names = self.maybe(0.7)
        self._suffix = self.pick(["jpg", "jpg", "jpg", "png"])
        self._width = self.pick([8, 40, 160, 320, 640, 900, 900, 900, 1200, 1200, 1600, 2400, 4000])
        self._has_one_shape = self.maybe(0.6)
        self._has_dead_thumbs = self.maybe(0.7 if self._width < 320 else 0.08)
        self._states_sizes = self.maybe(0.5)
        self._has_numbers = self.maybe(0.75)
        self._has_alts = self.maybe(0.5)
        self._grain = self.pick([2, 4, 6, 12])
        self._paths = self.pick(
            [
                ("/files/{}", "/medium/{}", "/thumbs/{}"),
                ("/full/{}", "/display/{}", "/thumbs/{}"),
                ("/pictures/{}", "/pictures/{}.800", "/small/{}"),
                ("/uploads/p{}", "/uploads/p{}-640x427", "/uploads/p{}-150x100"),
                ("/media/a{}", "/media/b{}", "/media/c{}"),
                ("/v1/5f{0}e3/IMG_{0}", "/v1/5f{0}e3/m", "/v1/5f{0}e3/t"),
                ("/assets/{0}a7c/large/p", "/assets/{0}a7c/medium/p", "/assets/{0}a7c/small/p"),
                ("/i/{}", "/cache/m{}", "/cache/t{}"),
            ]
        )
        self._theme, self._banner = None, self.maybe(0.1)

    def maybe(self, chance):
        return self.lot.random() < chance

    def named(self, *names):
        """Return a class attribute, which on some sites says nothing."""
        name = self.pick(names) if self._has_names else self.pick(["", "c-" + self.pick("abcdefg")])
        return f' class="{name}"' if name else ""

    def title(self):
        return " ".join(self.lot.sample(WORDS, self.between(1, 3))).capitalize()

    def prose(self, most=3):
        return f"<p>{_SENTENCE * self.between(1, most)}</p>"

    def file(self, path, size, seed=None, is_wanted=False):
        """Add a picture's file, and return its path. Files with one seed show the same."""
        name, grain = f"{seed or path} {size}", self._grain
        kind = "PNG" if path.endswith((".png", ".gif")) else "JPEG"

        def make(url):
            noise = random.Random(f"{self.name} {seed or path}").randbytes(3 * 6 * grain)
            sketch = Image.frombytes("RGB", (6, grain), noise)
            content = io.BytesIO()
            sketch.resize((48, max(1, 48 * size[1] // size[0])), Image.Resampling.BILINEAR).save(
                content, "PNG"
            )
            return Reply(url, 200, "image/png", content.getvalue(), name, (kind, *size))

        self.routes[path] = make
        if is_wanted and name not in self.wanted:
            self.wanted.append(name)
        return path

    def photo(self, is_wanted=True, host="", full=None, best="full"):
        """Add a picture in three sizes, of which `best` is the largest."""
        self._photos += 1
        number, shape = (
            self._photos,
            1.5 if self._has_one_shape else self.pick([0.67, 1, 1.33, 1.5]),
        )
        name = (
            number
            if self._has_numbers
            else WORDS[number % 22] + "abcdefgh"[number // 22 % 8] * (1 + number // 176)
        )
        paths = [f"{host}{path.format(name)}.{self._suffix}" for path in self._paths]
        photo = Photo(number, self.title(), full or paths[0], paths[1], paths[2])
        widths = {"full": self._width, "medium": min(640, self._width * 2 // 3)}
        widths["thumb"] = min(self.thumb_width, self._width // 2)
        sizes = list(widths)[list(widths).index(best) :]
        for size in sizes[:-1] if self._has_dead_thumbs else sizes:
            pixels = widths[size], max(1, round(widths[size] / shape))
            self.file(getattr(photo, size), pixels, f"photo {number}", is_wanted and size == best)
        return photo

    def film(self, photo):
        """Put a film in a picture's place, and return its path."""
        path, name = f"/films/{photo.number}.mp4", f"photo {photo.number} "
        self.routes[path] = lambda url: Reply(
            url, 200, "video/mp4", b"\0\0\0\x18ftypmp42" * 9, path
        )
        self.wanted = [path if each.startswith(name) else each for each in self.wanted]
        self.routes.pop(photo.full, None)
        return path

    def lose(self, photo, page, keeps):
        """Take away a picture's page and its original. The file `keeps` is then the best."""
        name = f"photo {photo.number} "
        was_wanted = any(each.startswith(name) for each in self.wanted)
        self.wanted = [each for each in self.wanted if not each.startswith(name)]
        self.wanted += [self.routes[keeps](keeps).name] if keeps and was_wanted else []
        for path in (page, photo.full, photo.medium):
            if path != keeps:
                self.routes.pop(path, None)

    def photos(self, least, most, **options):
        return [self.photo(**options) for _ in range(self.between(least, most))]

    @cached_property
    def thumb_width(self):
        return self.pick([100, 150, 180, 240, 300])

    def image(self, photo, size="thumb", extra=""):
        width = {"thumb": self.thumb_width, "medium": 600, "full": 900}[size]
        stated = f' width="{width}" height="{width * 2 // 3}"' * self._states_sizes
        alt = photo.title * self._has_alts
        return f'<img{extra} src="{getattr(photo, size)}"{stated} alt="{alt}">'

    def text(self, path, body, content_type="text/html; charset=utf-8", loaded=()):
        """Add a reply as it is, and return its path."""
        reply = 200, content_type, body.encode(), path, (), tuple(loaded)
        self.routes[path] = lambda url: Reply(url, *reply)
        return path

    def page(self, path, content, title="", loaded=()):
        """Add a page in the site's theme, and return its path."""
        self._theme = self._theme or _theme_of(self)
        if self._banner:
            content = (
                f'<img src="{self.file("/head.jpg", (970, 90))}" width="970" height="90">{content}'
            )
        html = self._theme.replace("TITLE", title or self.title()).replace("CONTENT", content)
        return self.text(path, html, loaded=loaded)

    def lister(self):
        """Return a function that sets cells out in one of the usual ways."""
        box, cell = self.named("grid", "gallery", "thumbs", "items"), self.named("tile", "item", "")
        outer, inner = self.pick(
            [
                (f"<ul{box}>{{}}</ul>", f"<li{cell}>{{}}</li>"),
                (f"<ul{box}>{{}}</ul>", "<li>{}</li>"),
                (f"<div{box}>{{}}</div>", f"<div{cell}>{{}}</div>"),
                (f"<div{box}>{{}}</div>", "<figure>{}</figure>"),
                ("<table><tr>{}</tr></table>", "<td>{}</td>"),
                ("{}", "<p>{}</p>"),
                ("{}", "{} "),
            ]
        )
        return lambda cells: outer.format("".join(inner.format(cell) for cell in cells))

    def pager(self):
        """Return a function that gives the pager of page `at`, counted from 0, among `urls`."""
        box, has_numbers = self.named("pager", "pagination", "nav"), self.maybe(0.5)
        onward, back = self.pick(
            [("Next", "Previous"), ("»", "«"), ("Next page", "Back"), ("Kuendelea", "Rudi")]
        )
        has_relations, has_back = self.maybe(0.5), self.maybe(0.7)

        def pager(urls, at):
            def step(to, label, relation):
                rel = f' rel="{relation}"' * has_relations
                return [f'<a{rel} href="{url}">{label}</a>' for url in urls[max(to, 0) : to + 1]]

            numbers = [f'<a href="{url}">{n}</a>' for n, url in enumerate(urls, 1) if has_numbers]
            links = step(at - 1, back, "prev") * has_back + numbers + step(at + 1, onward, "next")
            return f"<div{box}>{' '.join(links)}</div>" * (len(urls) > 1)

        return pager


def link(url, inside):
    return f'<a href="{url}">{inside}</a>'


def _theme_of(site):
    """Return the markup around every page's content, and add the pages that it links to."""
    if site.maybe(0.12):
        return "<!doctype html><title>TITLE</title>" + site.pick(["", "<h1>TITLE</h1>"]) + "CONTENT"
    names = site.lot.sample(
        ["about", "contact", "shop", "news", "links", "terms"], site.between(2, 4)
    )
    menu = [link("/", "Home"), *(link(f"/{name}", name.title()) for name in names)]
    menu = site.pick([" ".join(menu), "<ul><li>" + "<li>".join(menu) + "</ul>"])
    logo = link("/", f'<img src="{site.file("/logo.png", (160, 60))}" alt="logo">') * site.maybe(
        0.4
    )
    if site.maybe(0.15):
        logo += f'<img src="{site.file("/top.jpg", (1200, 260))}" alt="">'
    side, strangers = "", site.photos(3, 5, is_wanted=False)
    if site.maybe(0.35):
        side += (
            f"<div{site.named('tags')}>{' '.join(link(f'/tag/{w}', w) for w in WORDS[:8])}</div>"
        )
    if site.maybe(0.3):
        ads = [
            link(f"/offers/{n}", f'<img src="{site.file(f"/offers/{n}.png", (300, 250))}">')
            for n in range(3)
        ]
        side += f"<div{site.named('ads', 'sponsors')}>{''.join(ads)}</div>"
    if site.maybe(0.15):
        side += "<h3>Popular</h3>" + "".join(link(p.full, site.image(p)) for p in strangers)
    theme = (
        "<!doctype html><html><head><title>TITLE</title></head><body>"
        f"<header>{logo}<nav>{menu}</nav></header><main><h1>TITLE</h1>CONTENT</main>"
        f"{f'<aside>{side}</aside>' * bool(side)}<footer>"
        f"{link('/privacy', 'Privacy')}</footer></body></html>"
    )
    if site.maybe(0.5):  # on the others these pages are dead
        tiles = site.lister()(link(p.full, site.image(p)) for p in strangers)
        others = {"/": site.prose(), "/about": site.image(strangers[0], "full") + site.prose(9)}
        others |= {
            "/shop": tiles,
            "/contact": site.prose(),
            **{f"/tag/{w}": tiles for w in WORDS[:8]},
        }
        for path, content in others.items():
            if path not in site.routes:
                site.text(
                    path,
                    theme.replace("TITLE", path.strip("/").title()).replace("CONTENT", content),
                )
    return theme
