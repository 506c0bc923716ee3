"""Generated pages with bare markup. Fitted to saved pages alone, the ranking comes to need the
class names, ids and excerpts that hand-written sites lack."""

import random
from urllib.parse import urljoin

from benchmarks.labelled import Labelled

WORDS = ("harbour winter light boat market street bridge garden river night old walk stone").split()
URLS = ["/photo/{n}", "{slug}.html", "/items/{slug}/", "view.php?id={n}", "{word}/", "img/{n}.jpg"]
THUMBNAILS = [
    ("<div>{}</div>", '<a href="{url}"><img src="t/{n}.jpg"></a>'),
    ("<table><tr>{}</table>", '<td><a href="{url}"><img src="t/{n}.jpg"></a><br>{word}'),
    ("<ul>{}</ul>", '<li><a href="{url}"><img src="t/{n}.jpg"></a> <a href="{url}">{title}</a>'),
]
TITLES = [
    ("<ul>{}</ul>", '<li><a href="{url}">{title}</a>'),
    (
        "<table>{}</table>",
        '<tr><td><a href="{url}">{title}</a><td><a href="/user/{n}">{word}</a><td>3',
    ),
    (
        "<div>{}</div>",
        '<div><h2><a href="{url}">{title}</a></h2><p>{title} {title} {title}</p></div>',
    ),
]
LEAST_ITEMS = {"gallery": 2, "listing": 5}


def plain_page(seed):
    chance = random.Random(seed)

    def words(count):
        return " ".join(chance.choices(WORDS, k=count))

    def links(prefix, count):
        return " ".join(
            f'<a href="{prefix}{word}">{word}</a>' for word in chance.sample(WORDS, count)
        )

    kind = chance.choice(["gallery", "gallery", "listing", "listing", "none", "none"])
    targets, content = [], f"<p>{words(40)} {links('/', 1)} {words(20)}</p>" * chance.randint(1, 6)
    content *= chance.random() < 0.5
    if kind != "none":
        outer, row = chance.choice(THUMBNAILS if kind == "gallery" else TITLES)
        pattern, rows = chance.choice(URLS), ""
        for n, word in enumerate(chance.sample(WORDS, chance.randint(LEAST_ITEMS[kind], 13))):
            title = f"{word} {words(chance.randint(1, 4))}"
            targets.append(pattern.format(n=n, word=word, slug=title.replace(" ", "-")))
            rows += row.format(url=targets[-1], n=n, word=word, title=title)
        content = f"<p>{words(40)}</p>" * chance.randint(0, 2) + outer.format(rows)
    menu = chance.choice(["<nav>{}</nav>", "<div>{}</div>"]).format(
        links("/", chance.randint(2, 9))
    )
    tags = f"<div>{links('/tag/', chance.randint(0, 13))}</div>"
    strip = THUMBNAILS[0][1].replace("{url}", "/offer/{n}")
    strip = "".join(strip.format(n=n) for n in range(chance.randint(1, 5)))
    ads = f'<div class="ads">{strip}</div>'
    tags += chance.choice(["", "", f"<aside>{strip}</aside>", ads, f"<aside>{ads}</aside>"])
    label = {
        "id": f"plain{seed}-1",
        "kind": kind,
        "url": "http://plain.test/g/",
        "encoding": "utf-8",
        "targets": [urljoin("http://plain.test/g/", url) for url in targets],
        "optional": [],
    }
    return Labelled(
        label, f"<body>{menu}<h1>{words(2)}</h1>{content}{tags}<p>© {words(2)}".encode()
    )
