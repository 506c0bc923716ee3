"""Each function makes one input from a random source, and fails on a crash or a wrong answer."""

import json
import re
from html import escape

from scrapy.http import HtmlResponse, Response, TextResponse

from demo.site import demo_gallery
from scrapy_gallery.clustering import TokenAwareDistance, compare_texts, levenshtein
from scrapy_gallery.clustering._greedy import greedy_clusters
from scrapy_gallery.spider import GalleryLinkExtractor, main_image, next_page
from scrapy_gallery.spider._commands.report import report_on
from scrapy_gallery.spider._extract.lists.choose import rank_urls
from scrapy_gallery.spider._extract.lists.ranking import STRATEGIES, Options
from scrapy_gallery.spider._files.download import Download
from scrapy_gallery.spider._files.formats import is_cut_short
from scrapy_gallery.spider._page.page import page_of
from tests.clustering import plain
from tests.clustering.strategies import ALPHABETS, edited
from tests.sites import photo
from tests.spider import test_choosing, test_main_image, test_summaries
from tests.support import response, summary_of

PAGES = [
    *(reply for reply in demo_gallery(1, 1).values() if isinstance(reply, str)),
    *(html for html, _ in test_choosing.SHAPES.values()),
    *test_main_image.CASES.values(),
    test_summaries.SIZES + test_summaries.SLIDES,
]
ODDITIES = [
    *"\0<>\"'=/\\?#%:,{}[]²٣😀\u202e",
    *("</html>", "<body>", "<base href=", "<a href=", "<img src=", " srcset=", "<picture><source "),
    *(
        "<!--",
        "<script>",
        "<title>",
        "<table><td>",
        "<svg>",
        "<h1>",
        "<a href=?p=2>2</a>",
        "&#xD800;",
    ),
    *("http://[", "//", "data:", "9" * 5000, "a-" * 3000, " " * 3000, "(" * 500, "\\ud800", ".jpg"),
    *(
        " class=",
        " rel=next ",
        " width=",
        ' style="background:url(',
        "<link rel=next href=",
        "<x:y>",
    ),
]
KEYS = (
    "items sequences canvases images resource body service manifests collections members id @id"
    " type @type label @value en width height src thumb full title base profile rendering"
).split()
VALUES = [
    *("Manifest", "sc:Manifest", "Collection", "Canvas", "Image", "Choice", "ImageService3"),
    *(
        "/a/1.jpg",
        "2.jpg",
        "http://site.test/iiif/3",
        "http://[",
        "",
        None,
        True,
        -1,
        1e300,
        10**400,
    ),
]


def related_strings(chance, count):
    alphabet = chance.choice(ALPHABETS)
    length = chance.choice([0, 1, 7, 63, 64, 65, 127, 129, 256, 300])
    strings = ["".join(chance.choices(alphabet, k=length))]
    while len(strings) < count:
        edits = chance.choice([0, 1, 3, 9, 70])
        strings.append(edited(chance, chance.choice(strings), edits, alphabet))
    return strings


def distances(chance):
    a, b = related_strings(chance, 2)
    bound = chance.randint(0, 90)
    assert levenshtein(a, b, bound) == min(plain.levenshtein(a, b), bound + 1)
    assert TokenAwareDistance(limit=chance.choice([0, 2]), norm_limit=chance.random())(a, b) >= 0
    for match in compare_texts(a[:90], b[:90], chance.random(), chance.randint(1, 9)).matches[:2]:
        passages = a[match.a_start : match.a_end], b[match.b_start : match.b_end]
        assert match.ratio == plain.edit_ratio(*passages)


def clusters(chance):
    strings = related_strings(chance, chance.choice([1, 5, 40, 40, 600]))
    threshold = chance.choice([0, 0.01, 0.05, 0.1, chance.random(), 1])
    expected = plain.cluster(strings, threshold, levenshtein)
    assert greedy_clusters(tuple(strings), threshold, chance.random() < 0.5) == expected
    many = strings * (9000 // len(strings)) if chance.random() < 0.03 else strings
    assert sum(map(len, greedy_clusters(tuple(map(list, many)), threshold))) == len(many)


def pages(chance):
    html = "".join(chance.choices(PAGES, k=chance.randint(1, 2)))
    for _ in range(chance.randint(1, 12)):
        marks = [found.end() for found in re.finditer(r'[>"/]', html)]
        at, start = chance.choice([*marks, 0]), chance.randint(0, len(html))
        piece = chance.choice([chance.choice(ODDITIES), html[start : start + 200], ""])
        html = html[:at] + piece + html[at + chance.choice([0, 0, 1, 30]) :]
    url = chance.choice(["http://site.test/", "http://site.test/photo/7", "https://[::1]:8/a/?p=1"])
    encoding = chance.choice(["utf-8", "utf-8", "cp1252", "shift_jis", "utf-16"])
    page = response(html.encode(chance.choice(["utf-8", encoding]), "replace"), url, encoding)

    options = {"strategy": chance.choice(STRATEGIES), "example": chance.choice([None, "/x", "["])}
    links = [link.url for link in GalleryLinkExtractor(**options).extract_links(page)]
    for found in filter(None, [*links, next_page(page), main_image(page)]):
        assert re.fullmatch(r"https?://[!-~]+", found)
    assert len(links) == len(set(links))
    check_summary(summary_of(page, **options))
    for cluster in report_on(url, page_of(page), Options(**options), 2)["clusters"]:
        assert all(re.search(cluster["regex"], member) for member in cluster["urls"])
    rank_urls(html.split('"')[:50], Options(**options))
    is_cut_short(chance.choice([b"\xff\xd8\xff", b"GIF89a", b"<?x"]) + chance.randbytes(20))


def mangled(chance, content, pieces):
    for _ in range(chance.randint(0, 6)):
        at = chance.randint(0, min(len(content), chance.choice([40, 400, 10**6])))
        content = (
            content[:at] + chance.choice(pieces) + content[at + chance.choice([0, 1, 4, 30]) :]
        )
    return content


def any_value(chance, depth=0):
    """JSON with the keys of IIIF and of slides, in any order and of any type."""
    if depth > 6 or chance.random() < 0.05 * depth:
        return chance.choice([*VALUES, chance.choice(ODDITIES)])
    if depth and chance.random() < 0.45:
        return [any_value(chance, depth + 1) for _ in range(chance.randint(0, 3))]
    return {key: any_value(chance, depth + 2) for key in chance.sample(KEYS, chance.randint(1, 9))}


def data(chance):
    value = any_value(chance)
    if chance.random() < 0.6:
        value["@context"] = f"http://iiif.io/api/presentation/{chance.choice([2, 3])}/context.json"
    text = json.dumps(value)
    if chance.random() < 0.4:
        text = mangled(chance, text, [*ODDITIES, "[" * 5000, '{"a":' * 2000, "/*", "`", "1e999"])
    body = chance.choice([text, f"<script>show({text})</script>", f'<p data-x="{escape(text)}">'])
    kind = TextResponse if body is text else HtmlResponse
    check_summary(summary_of(kind("http://site.test/a", body=body.encode("utf-8", "replace"))))


def check_summary(summary):
    assert all(isinstance(each.title, str) for each in (*summary.links, *summary.pictures))
    urls = [link.url for link in summary.links]
    for found in urls + [variant.url for each in summary.pictures for variant in each.variants]:
        assert re.fullmatch(r"https?://[!-~]+", found)


def pictures(chance):
    whole = photo(1, (48, 32), chance.choice(["JPEG", "PNG", "GIF", "WEBP", "AVIF", "TIFF", "BMP"]))
    content = mangled(chance, whole, [b"", b"\0", b"\xff" * 4, b"\x7f\xff", chance.randbytes(4)])
    content = content[: chance.choice([None, None, chance.randint(0, len(content))])]
    is_cut_short(content)
    if found := Download.of(Response("http://site.test/1", body=content)):
        assert found.measured().area == found.area
        original = Download.of(Response("http://site.test/2", body=whole))
        assert found.resembles(original) or content != whole
        assert (found.width, found.height) == (48, 32) or content != whole


TARGETS = [distances, clusters, pages, data, pictures]
