"""Galleries and blogs. Each function builds a site, and returns the path to start at."""

from .site import link

_RARE_CELLS = [
    '<div></div><style>div:nth-child({number}) {{ background: url("{full}") }}</style>',
    '<div><img src="{thumb}"><template><img src="{full}"></template></div>',
    '<p><object data="{full}"></object></p>',
    '<p><lazy-img src="{full}"></lazy-img></p>',
    '<p><a href="/sample.jpg"><img src="{full}"></a></p>',
    '<select><option value="{full}">{title}</select>',
]


class Albums:
    """Makes albums, all in one manner."""

    def __init__(self, site):
        self.site, self.listed, self._pager = site, site.lister(), site.pager()
        self._cell = site.pick(
            ["file", "file", "item", "item", "item", "inline", "download", "text", "mixed"]
        )
        self._item_path = site.pick(
            ["/photo/{}", "/view.php?id={}", "{album}photo-{}.html", "/p/{}/", "/{}.html"]
        )
        self._shows = site.pick(["full", "full", "linked", "offered"])
        self._extras = site.lot.sample(
            ["steps", "strip", "strip", "files", "up", "text", "tool"], site.between(0, 3)
        )
        self._page_path = site.pick(
            ["?page={}", "page/{}", "index{}.html", "?after=k{}", "trip{}.html"]
        )
        self._tile, self._has_dead_items = site.pick(["thumb"] * 3 + ["medium"]), site.maybe(0.3)
        self._has_films = site.maybe(0.2)
        self._shown, self._has_titles = site.named("photo", "main", ""), site.maybe(0.3)

    def add(self, path, photos, before="", after="", title=""):
        """Add an album's pages, and return its path."""
        per_page = self.site.pick([4, 6, 10, 100, 100, 100])
        parts = [photos[at : at + per_page] for at in range(0, len(photos), per_page)] or [[]]
        urls = [path] + [path + self._page_path.format(n + 1) for n in range(1, len(parts))]
        for at, part in enumerate(parts):
            cells = self.cells(path, part, photos)
            content = before * (not at) + cells + self._pager(urls, at) + after
            self.site.page(urls[at], content, title)
        return path

    def cells(self, album, some, photos=None):
        """Return the markup of some of an album's pictures, and add their pages."""
        return (
            self.listed(self._cell_of(album, photo, photos or some) for photo in some)
            if some
            else ""
        )

    def item_url(self, album, photo):
        return self._item_path.format(photo.number, album=album)

    def _cell_of(self, album, photo, photos):
        site, url = self.site, photo.full
        if self._cell == "inline":
            return site.image(photo, "full", self._shown)
        if self._cell == "mixed" and photo.number % 2:
            url = self.add_item(album, photo, photos)
        elif self._cell == "download":
            url = f"/get/{photo.number}"
            site.routes[url] = site.routes[photo.full]
        elif self._cell == "item" or (self._cell == "text" and self._shows != "full"):
            url = self.add_item(album, photo, photos)
        if self._has_films and url == photo.full and photo.number % 3 == 0:
            url = site.film(photo)
        if self._cell == "text":
            return link(url, photo.title)
        if (
            self._cell == "item"
            and self._has_dead_items
            and not self._has_films
            and photo.number % 4 == 0
        ):
            site.lose(photo, url, keeps=photo.medium if self._tile == "medium" else "")
        return (
            link(url, site.image(photo, self._tile))
            + f"<span>{photo.title}</span>" * self._has_titles
        )

    def add_item(self, album, photo, photos):
        site, at = self.site, photos.index(photo)
        medium = site.image(photo, "medium", self._shown)
        parts = {
            "full": site.image(photo, "full", self._shown),
            "linked": link(photo.full, medium),
            "offered": f"{medium}<p>{link(photo.full, 'Download original')}</p>",
            "steps": self._pager(
                [self.item_url(album, each) for each in photos[max(at - 1, 0) : at + 2]], min(at, 1)
            ),
            "strip": "<h2>More</h2>"
            + self.listed(link(self.item_url(album, p), site.image(p)) for p in photos[:5]),
            "files": self.listed(link(p.full, site.image(p)) for p in photos[:5]),
            "up": f"<p>{link(album, 'Back to the album')}</p>",
            "text": site.prose(),
            "tool": f"<p>{link(f'/photo/{photo.number}/details/', 'Details of this picture')}</p>",
        }
        if self._has_films and photo.number % 3 == 0:
            parts[self._shows] = (
                f'<video controls poster="{photo.medium}" src="{site.film(photo)}"></video>'
            )
        content = "".join(
            parts[name]
            for name in (self._shows, *self._extras)
            if name != "files" or not self._has_films
        )
        return site.page(self.item_url(album, photo), content, photo.title)


def _start(site):
    return site.pick(["/g/", "/gallery/", "/photos/harbour/", "/", "/travel/"])


def one_page(site):
    """Pictures on one page, named in one of the many ways, with a stray file or two."""
    photos = site.photos(*site.pick([(1, 3), (3, 6), (4, 20)]))
    slide = site.named("slide", "photo", "")
    cell = site.pick(
        [
            f'<div{slide}><img src="/spinner.gif" data-src="{{full}}"></div>',
            f'<div{slide} style="background-image:url({{full}})"></div>',
            '<figure data-full="{full}"><img src="{thumb}" width="150"></figure>',
            '<img src="{medium}" srcset="{medium} 640w, {full} 2000w">',
            site.prose() + '<p><img src="{full}" alt=""></p>',
            f'<img{slide} src="{{full}}" width="900" height="600" alt="">',
            f'<img{slide} src="{{full}}" width="900" height="600" alt="">',
            '<a href="{full}" hidden></a>',
            '<a href="{full}">{title}</a><br>',
            site.pick(_RARE_CELLS),
            site.pick(_RARE_CELLS),
        ]
    )
    cells = [cell.format(**photo._asdict()) for photo in photos]
    if "<img" in cell and cell not in _RARE_CELLS and "srcset" not in cell and site.maybe(0.5):
        strays = [site.pick(photos).medium, site.file("/files/0.jpg", (1, 1))]
        cells += [cell.format(full=url, thumb=url) for url in strays[: site.between(1, 2)]]
    if site.maybe(0.3):
        cells.append(f'<p><img src="{site.file("/img/wink.gif", (20, 20))}"></p>')
    box = site.pick(["{}", f"<div{site.named('carousel', 'gallery', 'post')}>{{}}</div>"])
    return site.page(_start(site), box.format("".join(cells)))


def films(site):
    """A few pictures and films, which thumbnails open directly or by way of pages."""
    maker, parts = Albums(site), []
    for kind in site.lot.sample(["pictures", "films", "items"], 3):
        photos = site.photos(1, 3)
        if kind == "items":
            urls = [maker.add_item("/g/", photo, photos) for photo in photos]
        else:
            urls = [site.film(photo) if kind == "films" else photo.full for photo in photos]
        parts.append(maker.listed(map(link, urls, map(site.image, photos))))
    return site.page("/g/", "".join(parts))


def album(site):
    """One album, of any length."""
    photos = site.photos(*site.pick([(1, 3), (2, 8), (4, 8), (8, 30), (40, 130)]))
    return Albums(site).add(_start(site), photos, before=site.prose() * site.maybe(0.3))


def albums(site):
    """Albums in albums, beside loose pictures or samples. The start may have neighbours."""
    maker, start = Albums(site), _start(site)
    style = site.pick(["cover", "cover", "cover and title", "text", "prose", "samples"])
    is_nested, has_trail = site.maybe(0.6), site.maybe(0.4)
    has_teasers, depths = site.maybe(0.2), site.pick([0, 0.2, 0.2, 0.6])
    flat_path = site.pick(["/a.php?album={}", "/album/{}/", "/sets/{}/", "/{}/"])

    def add(path, depth, trail, is_wanted):
        """Add an album and those in it, and return its first pictures."""
        count = (
            site.between(2, 5)
            if depth == 0
            else site.between(1, 2) * (depth < 5 and site.maybe(depths))
        )
        entries, firsts = [], []
        for _ in range(count):
            title = site.title()
            name = f"{title.lower().replace(' ', '-')}-{len(site.routes)}"
            url = f"{path}{name}/" if is_nested else flat_path.format(name)
            photos = add(url, depth + 1, [*trail, path], is_wanted)
            entries.append(_entry(maker, style, url, title, photos))
            firsts += photos[:1]
        own = site.photos(2, 9, is_wanted=is_wanted) if not count or site.maybe(0.3) else []
        listing = (
            f"<p>More from {' and '.join(entries)}.</p>"
            if style == "prose"
            else maker.listed(entries)
        )
        crumbs = f"<p>{''.join(link(url, 'Album') + ' &gt; ' for url in trail)}here</p>" * has_trail
        if entries and not own and has_teasers:
            teasers = (link(p.full, site.image(p)) for p in site.photos(3, 8, is_wanted=False))
            listing += (
                f"<h3>{site.pick(['Random pictures', 'Most viewed'])}</h3>{maker.listed(teasers)}"
            )
        parts = ["", listing * bool(entries)]
        site.lot.shuffle(parts)
        maker.add(path, own, crumbs * bool(trail) + parts[0], parts[1])
        return own or firsts

    if start != "/" and site.maybe(0.4):
        neighbours = [
            _entry(maker, style, url, site.title(), add(url, 2, ["/all/"], False))
            for url in ("/x/", "/y/")
        ]
        own = _entry(maker, style, start, site.title(), add(start, 0, ["/all/"], True))
        site.page("/all/", maker.listed([own, *neighbours]))
    else:
        add(start, 0, [], True)
    return start


def _entry(maker, style, url, title, photos):
    cover = link(url, maker.site.image(photos[0]))
    if style == "samples":
        samples = "".join(link(photo.full, maker.site.image(photo)) for photo in photos[:3])
        return f"<h2>{link(url, title)}</h2><div>{samples}</div>"
    if style == "cover and title":
        return f"{cover}<h3>{link(url, title)}</h3><small>{len(photos)} photos</small>"
    return cover if style == "cover" else link(url, title)


def posts(site):
    """A blog's list of posts, of which some have no picture."""
    has_covers, teasers = site.maybe(0.5), []
    urls = [f"/2024/a-day-out-{number}/" for number in range(site.between(3, 9))]
    for at, url in enumerate(urls):
        photos, title = site.photos(not at, 5), site.title()
        figures = "".join(f"<figure>{site.image(photo, 'full')}</figure>" for photo in photos)
        onward = "".join(link(other, "Next post") for other in urls[at + 1 : at + 2])
        site.page(url, f"<article>{site.prose(5)}{figures}</article>{onward}", title)
        cover = link(url, site.image(photos[0])) if photos and has_covers else ""
        teasers.append(f"<article>{cover}<h2>{link(url, title)}</h2>{site.prose()}</article>")
    return site.page(site.pick(["/blog/", "/g/", "/"]), "".join(teasers))


def one_item(site):
    """The start is one item of an album, or one post of a blog. Its neighbours are not wanted."""
    count, is_post = site.between(3, 7), site.maybe(0.5)
    start = site.between(0, count - 2)
    path = site.pick(
        ["/day-{}/", "/2024/a-long-walk-{}/"]
        if is_post
        else ["/photo/{}", "/view.php?id={}", "/coast/photo-{}.html"]
    )
    up, tiles, contents = site.pick(["Back to the album", "Up", "Index"]), [], []
    has_strip = site.maybe(0.6)
    has_arrows, is_linked = not has_strip or site.maybe(0.5), site.maybe(0.5)
    for at in range(count):
        photos = site.photos(1, 4 if is_post else 1, is_wanted=at == start)
        content = site.prose(6) if is_post else f"<p>{link('/album/7', up)}</p>" * has_arrows
        content += "".join(
            link(photo.full, site.image(photo, "medium"))
            if is_linked
            else site.image(photo, "full")
            for photo in photos
        )
        for to, label in ((at - 1, "Previous"), (at + 1, "Next")) * has_arrows:
            content += link(path.format(to + 1), label + " post" * is_post) * (0 <= to < count)
        tiles.append(link(path.format(at + 1), site.image(photos[0])))
        contents.append(content)
    strip = f"<h2>More</h2>{site.lister()(tiles[:5])}" * has_strip
    for at, content in enumerate(contents, 1):
        site.page(path.format(at), content + strip)
    site.page("/album/7", site.lister()(tiles))
    return path.format(start + 1)


def nothing(site):
    """A page with no gallery."""
    return site.page(_start(site), site.prose() * site.between(0, 3))


def frames(site):
    """An album in a frame."""
    inner = Albums(site).add("/inner/", site.photos(3, 9))
    if site.maybe(0.5):
        top = site.text("/top", f"<h1>{site.title()}</h1>")
        return site.text("/g/", f'<frameset><frame src="{top}"><frame src="{inner}"></frameset>')
    own = "".join(site.image(photo, "full") for photo in site.photos(0, 1))
    return site.page("/g/", f'{own}<iframe src="{inner}"></iframe>')
