"""Every picture that a page's scripts and data name, in its group and with its features."""

import re
from collections.abc import Iterator

from lxml import etree

from .._actions.signs import actions_of
from .._originals.order import expected_width, ordered
from .._originals.sizes import identity
from .._page import regions
from .._page.mentions import Variant
from .._page.page import Page
from .._page.urls import PICTURE_SUFFIXES
from .captions import name_in
from .data_lists import Slide, loaded_lists, slide_lists
from .summary import Picture
from .variants import harmless

_AFTER_MARKUP = 10**9
_QUOTED_FILE = re.compile(
    rf"""["'`(]\s?((?:[^"'`()<>{{}}\\\n]|\(\d{{1,4}}\)){{1,300}}"""  # as in "a (2).jpg"
    rf"""\.(?:{"|".join(sorted(PICTURE_SUFFIXES))})(?:\?[\w=&.-]{{1,99}})?)\\?["'`)]""",
    re.I,
)


def listed_pictures(page: Page, shown: set[str]) -> list[Picture]:
    """Return the pictures of the lists in the page's own scripts, and in what it has loaded.

    `shown` has the URLs that the markup names. One file of data may hold a whole site, so it
    matters which of its lists, and which of their rows, the page shows.
    """
    sources = [("by_script", slides) for slides in slide_lists(page)]
    sources += [("by_loaded_data", slides) for slides in loaded_lists(page)]
    identities = set(map(identity, shown)) if sources else set()
    on_display = [
        [s for s in slides if any(identity(variant.url) in identities for variant in s.variants)]
        for _, slides in sources
    ]
    lists_shown = sum(map(bool, on_display))
    has_tabs = len(_worded_buttons(page)) >= len(sources)
    found: list[Picture] = []
    for (by, slides), displayed in zip(sources, on_display, strict=True):
        common = _common_fields(displayed)
        for slide in slides:
            if picture := _picture(page, slide, _AFTER_MARKUP + len(found)):
                picture.features |= {
                    by: 1,
                    "list_length": len(slides),
                    "share_of_list_shown": len(displayed) / len(slides),
                    "share_of_lists_shown": lists_shown / len(sources),
                    "list_may_have_a_tab": has_tabs,
                    "page_shows_only_other_lists": lists_shown > 0 and not (displayed or has_tabs),
                    "unlike_the_shown_rows": not common.items() <= slide.texts.items(),
                }
                found.append(picture)
    return found


def _worded_buttons(page: Page) -> list[int]:
    """Return the controls in a page's content that may each bring another list into view."""
    outline = page.outline
    tabs = (node for tag in ("a", "li", "div") for node in outline.having(tag, "role", "tab"))
    return [
        node
        for node in (*outline.named("button"), *tabs)
        if outline.text_amount[node] > 1 and not page.first_picture(node)
        if not page.locate(node)[1] & (regions.FOOTER | regions.SIDE)
    ]


def _common_fields(slides: list[Slide]) -> dict[str, str]:
    """Return the fields in which several rows agree, such as their album's name."""
    if len(slides) < 2:
        return {}
    fields = slides[0].texts.items()
    return {key: text for key, text in fields if all(s.texts.get(key) == text for s in slides)}


def quoted_pictures(page: Page, known: set[str]) -> list[Picture]:
    """Return the pictures that scripts, styles and templates quote, unless they are known."""
    urls = {
        page.resolve(href): tag
        for tag, text in _unshown_texts(page)
        for href in _QUOTED_FILE.findall(text.replace("\\/", "/"))
    }
    names = {url.rpartition("/")[2] for url in known}
    new = [url for url in urls if url and url.rpartition("/")[2] not in names]
    variants = harmless(
        actions_of(page), (Variant("script", u, expected_width(u, "")) for u in new)
    )
    return [
        Picture(
            ordered([variant]),
            f"quoted {variant.url.split('/', 3)[-1].rpartition('/')[0]}",
            2 * _AFTER_MARKUP + at,
            {"by_quoted_name": 1, f"is_quoted_in_{urls[variant.url]}": 1},
            name_in(variant.url),
        )
        for at, variant in enumerate(variants)
    ]


def _unshown_texts(page: Page) -> Iterator[tuple[str, str]]:
    """Yield the tag and the text of each element whose content a page does not display."""
    outline = page.outline
    for node in outline.named("style"):
        yield "style", outline.element(node).text or ""
    for node in outline.named("template"):
        yield "template", etree.tostring(outline.element(node), encoding="unicode", with_tail=False)
    yield from (("script", text) for kind, text in page.document.scripts if "ld+json" not in kind)


def _picture(page: Page, slide: Slide, order: int) -> Picture | None:
    variants = harmless(actions_of(page), slide.variants)
    if not variants:
        return None
    features = {
        "label_length": float(len(slide.title)),
        "has_thumbnail": bool(slide.thumbnail),
        "data_fields": len(slide.texts),
    }
    title = slide.title or name_in(slide.url)
    return Picture(
        variants,
        f"data {slide.path[-60:]}",
        order,
        features,
        title,
        slide.description,
        slide.thumbnail,
    )
