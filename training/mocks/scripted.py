"""Galleries that scripts fill, as they are served and as a browser renders them."""

import json

from .site import link


def _records(site):
    large, small = site.pick(
        [("src", "thumb"), ("full", "thumbnail"), ("image", "preview"), ("zoom", "grid")]
    )
    if site.maybe(0.3):
        return lambda some: [photo.full for photo in some]
    return lambda some: [{large: p.full, small: p.thumb, "title": p.title} for p in some]


def _feed(photos):
    item = '<item><title>{0.title}</title><enclosure type="image/jpeg" url="{0.full}"/>'
    item += '<thumbnail url="{0.thumb}"/></item>'
    return f'<rss version="2.0"><channel>{"".join(map(item.format, photos))}</channel></rss>'


def _icons(site):
    names = [site.file(f"/ui/{name}.png", (32, 32)) for name in ("l", "r", "x")]
    return f"var marks = {json.dumps(names)};" * site.maybe(0.5)


def listed(site):
    """The list stands in the page's script, in a script file, or in a data file."""
    photos = site.photos(3, 16)
    data = json.dumps(_records(site)(photos))
    where = site.pick(["inline", "script", "named", "named by script", "usual", "xml"])
    code = f"show({{items: {data}}});"
    if where in ("named", "named by script"):
        code = f"load('{site.text('/g/list.json', data, 'application/json')}');"
    elif where == "usual":
        site.text("/g/data.json", data, "application/json")
        code = "load();"
    elif where == "xml":
        rows = "".join(f'<image url="{p.full}" thumb="{p.thumb}"/>' for p in photos)
        site.text("/g/list.xml", f"<gallery>{rows}</gallery>", "text/xml")
        code = "load('list.xml');"
    script = f"<script>{_icons(site)}{code}</script>"
    if "script" in where:
        site.text("/app.js", _icons(site) + code, "text/javascript")
        script = '<script src="/app.js"></script>'
    shown = site.image(photos[0], "full") * (where != "usual" and site.maybe(0.3))
    return site.page("/g/", f'<div id="{site.pick(["app", "gallery"])}">{shown}</div>{script}')


def rendered(site):
    """A rendered page shows a part of what it has loaded, or smaller copies of it."""
    kind = site.pick(
        [
            "feed",
            "tabs",
            "tabs",
            "collapsed",
            "slide show",
            "whole site",
            "whole site",
            "rows",
            "rows",
            "viewer",
            "covers",
        ]
    )
    albums = [
        site.photos(3, 9, is_wanted=kind not in ("whole site", "rows") or not n)
        for n in range(site.between(2, 4))
    ]
    photos, listed = [photo for album in albums for photo in album], site.lister()
    records, size = _records(site), site.pick(["thumb", "medium", "full"])
    loaded = [
        (
            b"application/json",
            json.dumps([{"name": site.title(), "works": records(album)} for album in albums]),
        )
    ]
    shown, extra = [albums[0]], ""
    frame = site.pick(["{}", "{}", "{}", "<button>{}</button>"])  # a lightbox's may be buttons too
    if kind == "feed":
        loaded, shown = [(b"application/rss+xml", _feed(photos))], [photos]
    elif kind == "collapsed":
        shown = [album[:3] for album in albums]
    elif kind == "slide show":
        code = f"var slides = {json.dumps([photo.full for photo in photos])};"
        extra = f'<script src="{site.text("/bundle.js", code, "text/javascript")}"></script>'
        loaded, shown, size = [(b"application/json", "{}")], [photos[:1]], "full"
    elif kind == "tabs":
        extra = "".join(f'<button role="tab">{site.title()}</button>' for _ in albums)
        if site.maybe(0.5):
            loaded = [(b"application/json", json.dumps(records(album))) for album in albums]
    elif kind == "covers":
        shown, frame = [[album[0] for album in albums]], "<button>{}</button>"
        if site.maybe(0.5):
            code = f"var albums = {loaded[0][1]};"
            extra = f'<script src="{site.text("/bundle.js", code, "text/javascript")}"></script>'
            loaded = [(b"application/json", "{}")]
    elif kind == "viewer":
        loaded, shown, size = (
            [(b"application/json", json.dumps(records(photos)))],
            [photos[:1]],
            "full",
        )
    elif kind == "rows":
        rows = [
            {"large": p.full, "small": p.medium, "album": f"set {n}"}
            for n, album in enumerate(albums)
            for p in album
        ]
        loaded, size = [(b"application/json", json.dumps(rows[::-1]))], "medium"
    else:
        shown = [albums[0][: site.pick([2, 99])]]
        extra = f"<p>{link('/projects/', 'All projects')}</p>" * site.maybe(0.5)
    if kind != "rows" and isinstance(records(photos)[0], str):
        size = "full"
    content = "".join(
        f"<section>{listed(frame.format(site.image(p, size)) for p in some)}</section>"
        for some in shown
    )
    path = site.pick(["/", "/g/", "/gallery/", "/projects/harbour/"])
    return site.page(path, extra + content, loaded=[(kind, text.encode()) for kind, text in loaded])
