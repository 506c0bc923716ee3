"""Comics and books, which are read a page or a chapter at a time."""

from .site import link


def strips(site):
    """A strip to a page. The start is the first, the newest, a title page or an archive."""
    photos, path = site.photos(4, 14), site.pick(["/{}/", "/comic/{}/", "/strip{}.html", "/?c={}"])
    urls = [path.format(number + 1) for number in range(len(photos))]
    start = site.pick(["first", "first", "newest", "title", "archive"])
    labels = site.pick(
        [
            ("First", "Previous", "Next", "Last"),
            ("", "Previous", "Next", ""),
            ("|<", "<", ">", ">|"),
            ("", "", "Next", ""),
        ]
    )
    labels = labels if labels[1] or start != "newest" else ("First", "Prev", "Next", "")
    box, bar = site.named("comic", "strip", ""), site.named("nav", "comic-nav", "")
    has_notes = site.maybe(0.3)
    shown = [site.image(photo, "full") for photo in photos]
    if site.maybe(0.4):  # a page in mid-story shows a film, or an earlier strip again
        shown.insert(2, site.pick([shown[0], '<iframe src="http://films.test/embed/1"></iframe>']))
        urls.append(path.format(len(shown)))

    def content(at):
        targets = zip(labels, (0, at - 1, at + 1, len(urls) - 1), strict=True)
        links = [
            link(urls[to], label)
            for label, to in targets
            if label and to != at and 0 <= to < len(urls)
        ]
        return (
            f"<div{box}>{shown[at]}</div><div{bar}>{' '.join(links)}</div>"
            + site.prose() * has_notes
        )

    for at, url in enumerate(urls):
        site.page(url, content(at))
    if start == "newest":
        return site.page("/", content(len(urls) - 1))
    if start == "title":
        return site.page(
            "/", site.prose() + link(urls[0], site.pick(["Start reading", "Begin", "Enter"]))
        )
    if start == "archive":
        return site.page("/archive/", site.lister()(link(url, site.title()) for url in urls))
    return urls[0]


def chapters(site):
    """A series, whose chapters show all their pages at once or one at a time."""
    series, pager = site.pick(["/manga/tides/", "/series/7/", "/books/"]), site.pager()
    page_path, runs_on = site.pick(["", "", "?page={}", "{}.html", "{}"]), site.maybe(0.4)
    reader, leaf = site.named("reader", "pages", ""), site.named("page", "")
    starts = [f"{series}chapter-{number + 1}/" for number in range(site.between(2, 6))]
    for number, start in enumerate(starts, 1):
        images = [site.image(photo, "full", leaf) for photo in site.photos(3, 6)]
        sheets = images if page_path else ["".join(images)]
        urls = [start] + [start + page_path.format(n + 1) for n in range(1, len(sheets))]
        for at, sheet in enumerate(sheets):
            onward = [
                link(url, "Next")
                for url in starts[number : number + 1]
                if runs_on and at == len(sheets) - 1
            ]
            content = f"<div{reader}>{sheet}</div>{pager(urls, at)}{''.join(onward)}"
            site.page(urls[at], content, f"Tides, chapter {number}")
        if page_path:
            site.routes[start + page_path.format(1)] = site.routes[start]
    rows = [f"{link(url, f'Chapter {n}')} <span>May {n}</span>" for n, url in enumerate(starts, 1)]
    return site.page(
        series, "<h2>Chapters</h2>" + site.lister()(rows[:: site.pick([1, -1])]), "Tides"
    )
