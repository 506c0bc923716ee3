"""The title and the description of a picture or a link."""

from .._page import regions, words
from .._page.page import Page
from .._page.urls import file_name, names_media, stem_of

_SHORT = 100
_LONGEST_DESCRIPTION = 1000


def title_of(page: Page, node: int, record: int, url: str) -> str:
    outline = page.outline
    headings = [outline.text(heading) for heading in page.within(outline.headings, record, 1)]
    written = outline.text(record) if outline.text_amount[record] < _SHORT else ""
    labels = [label for label in page.labels(node) if not _is_file_data(label)]
    if url in page.link_texts and all(map(names_media, labels)):
        labels.insert(0, page.link_texts[url])
    candidates = (*headings, *labels, _in_attributes(page, node), written)
    return next(filter(None, candidates), "") or name_in(url)


def name_in(url: str) -> str:
    return file_name(url).rpartition(".")[0] or stem_of(url)


def _is_file_data(label: str) -> bool:
    facts = len(words.FILE_DATA.findall(label))
    return facts + ("=" in label) >= 2 or bool(words.VIEW_COUNT.search(label))


def _in_attributes(page: Page, node: int) -> str:
    found = (
        value
        for part in page.ancestors(node, 2)
        for name, value in page.outline.attributes(part).items()
        if name.startswith("data-") and words.has(words.CAPTION, name) and "<" not in value
    )
    return next(found, "")[:_LONGEST_DESCRIPTION]


def caption_of(page: Page, node: int, record: int) -> str:
    """Return the nearest caption within the record, or one in an attribute."""
    outline = page.outline
    for holder in page.ancestors(node, 4):
        if holder < record or outline.end[holder] - holder > 60:
            break
        for part in range(holder, outline.end[holder]):
            is_caption = words.has(words.CAPTION, f"{outline.tag[part]} {outline.classes(part)}")
            if is_caption and (text := outline.text(part, _LONGEST_DESCRIPTION)):
                return text
    return _in_attributes(page, node)


def text_about(page: Page, node: int) -> str:
    """Return the text for a page's only picture: its caption, the next paragraph, or metadata."""
    outline, meta = page.outline, page.document.meta
    following = range(node, min(node + 40, len(outline.tag))) if node else ()
    paragraphs = (
        outline.text(part, _LONGEST_DESCRIPTION)
        for part in following
        if (outline.tag[part] == "p" or words.has(words.CAPTION, outline.classes(part)))
        and outline.text_amount[part] > 2 * outline.link_amount[part]
        and not page.locate(part)[1] & (regions.PERIPHERY | regions.BYLINE)
    )
    caption = caption_of(page, node, 0) if node else ""
    return caption or next(paragraphs, "") or meta.get("og:description", "")[:_LONGEST_DESCRIPTION]
