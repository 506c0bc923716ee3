"""What keeps a reader from the content: a page in its place, an empty shell, a pager in script."""

from .._actions import consent
from .._actions.signs import actions_of
from .._page import literals, regions, words
from .._page.metadata import declared_films
from .._page.outline import words_of
from .._page.page import Page
from .._page.series import counter
from .._page.urls import names_media, split
from .data_files import own_urls

WAS_LEFT = " was left: "  # between a control and the reason
CONSENT_PAGE = "a consent page"
_OF_A_QUESTION = 3  # pictures or links: a logo, "yes" and "no"
TAKES_THE_USER = "its link bears the page's anti-forgery token, or accepts terms"
_MOST_OF_AN_ITEM = 300  # links
_LITTLE = 300  # content, as `Layout` counts it
_NOTICE = 1200
_LONGEST_LINE = 80  # letters
_SPINNER, _WORD_OF_WAITING = 4, 30  # elements, and letters


def body_amount(page: Page) -> int:
    return page.content[0] - page.boilerplate_content


def obstacle_on(page: Page, pictures: int = 0, listed: int = 0) -> str:
    """Return what a page is if it stands in the content's way, or else "".

    `pictures` counts those of its content, and `listed` the links of its main list.
    """
    if max(pictures, listed) <= _OF_A_QUESTION and consent.asks_for_consent(page, pictures > 0):
        return CONSENT_PAGE
    # A page with a list may well have a login box too.
    return _named_obstacle(page, pictures > 0) if max(pictures, listed) <= 1 else ""


def _named_obstacle(page: Page, has_picture: bool) -> str:
    """Return what a page's words or its form say that it is.

    A picture may bear any title, so beside one only a form tells.
    """
    outline = page.outline
    fields = [
        (node, attributes.get("type", "").lower())
        for node, attributes in page.document.elements("input", "button")
        if not page.locate(node)[1] & (regions.BOILERPLATE | regions.COMMENT)
    ]
    headings = [page.document.title, *map(outline.text, outline.named("h1")[:2])]
    said, notice = " | ".join(headings), ""
    if has_picture:
        said = said if fields else ""
    elif any(kind == "password" for _, kind in fields):
        return "a login page"
    elif body_amount(page) < _NOTICE:
        notice = f"{said} | {_body_text(page)}"
        said = notice + " | " + split(page.url)[1].replace("/", " ")
    named = next((name for name, signs in words.OBSTACLES.items() if signs.search(said)), "")
    return named or CONSENT_PAGE * consent.sets_condition(notice)


def asks_for_login(page: Page) -> bool:
    """Return True if a page stands where a member would see more.

    An API may just give a guest an empty list.
    """
    if page.document.is_json:
        return len(page.document.data) < _NOTICE and not shows_pictures(page)
    return obstacle_on(page) not in ("", "a quota page")


def shows_pictures(page: Page) -> bool:
    if page.document.data:
        return any(map(names_media, literals.strings_in(page.document.data)))
    return any(not page.locate(node)[1] & regions.BOILERPLATE for node in page.pictures)


def _body_text(page: Page) -> str:
    """Return a page's text outside its boilerplate and links, as any menu may offer to sign in."""
    outline, texts = page.outline, []
    for node in range(1, min(len(outline.tag), 3000)):
        is_text = outline.text_amount[node] > 2 * outline.link_amount[node]
        if is_text and not page.locate(node)[1] & (regions.BOILERPLATE | regions.COMMENT):
            element = outline.element(node)
            texts += [element.text or "", *(child.tail or "" for child in element)]
    return " ".join(" ".join(texts).split())[: 2 * _NOTICE]


def has_player(page: Page) -> bool:
    """Return whether the page is a film's, so that the picture it declares is only a poster."""
    document = page.document
    is_declared = declared_films(document) or document.meta.get("og:type", "").startswith("video")
    frames = (frame.get("src", "") for _, frame in document.elements("iframe"))
    is_embedded = any(words.has(words.PLAYERS, source) for source in frames)
    return bool(is_declared or is_embedded or page.outline.named("video"))


def is_shell(page: Page) -> bool:
    """Return whether a page without content is one that its scripts would fill."""
    outline = page.outline
    asks = any("javascript" in outline.text(node).lower() for node in outline.named("noscript"))
    return _has_code(page) and (asks or body_amount(page) < _LITTLE)


def _has_code(page: Page) -> bool:
    return any("json" not in s.get("type", "") for _, s in page.document.elements("script"))


def has_empty_gallery(page: Page) -> bool:
    """Return True if a box that is named for pictures holds a word of waiting at most."""
    outline = page.outline
    if page.document.is_rendered or not _has_code(page):
        return False
    return any(
        outline.end[node] - node <= _SPINNER
        and page.content[node] + outline.link_amount[node] < _WORD_OF_WAITING
        and any(map(_names_gallery_box, outline.classes(node).split()))
        and not page.locate(node)[1] & (regions.BOILERPLATE | regions.COMMENT)
        and not words.has(words.OVERLAYS, page.names_around(node, 4))
        and not _is_hidden(outline.attributes(node))
        for tag in ("div", "ul", "section", "main")
        for node in outline.named(tag)
    )


def _names_gallery_box(name: str) -> bool:
    named = [word for word in words_of(name) if word not in words.BOXES]
    return bool(named) and named[-1] in words.GALLERY_BOXES


def frames_of(page: Page) -> dict[int, str]:
    """Return the URL of each frame that shows another page of the site, by its element."""
    found = {}
    for node, frame in page.document.elements("frame", "iframe", "object"):
        is_shown = (
            not page.locate(node)[1] & (regions.BOILERPLATE | regions.COMMENT)
            and page.outline.tag[page.outline.parent[node]] != "noscript"
            and frame.get("width") not in ("0", "1")
            and not _is_hidden(frame)
        )
        data = frame.get("data", "")
        source = data if data.endswith((".html", ".htm")) else frame.get("data-src", "")
        for url in own_urls(page, [frame.get("src") or source]):
            if is_shown and url != page.url:
                found[node] = url
    return found


def stated_count(page: Page, records: set[int]) -> int:
    """Return how many pictures an album says that it has, or 0. Its records speak of others."""
    outline, counts, node = page.outline, [], 1
    while node < len(outline.tag):
        amount = outline.text_amount[node]
        is_line = 0 < amount <= _LONGEST_LINE and not outline.link_amount[node]
        if is_line and node not in records and not page.locate(node)[1] & regions.OUTSIDE_CONTENT:
            text = outline.text(node)
            if found := words.TOTAL.search(text) or words.COUNT.match(text):
                counts.append(int("".join(filter(str.isdecimal, found[1]))))
        node = outline.end[node] if node in records or not amount else node + 1
    return min(counts, default=0)


def _is_hidden(attributes: dict[str, str]) -> bool:
    return "hidden" in attributes or "display:none" in attributes.get("style", "").replace(" ", "")


def withholds_original(page: Page) -> bool:
    """Return True if a link to a picture's original is left, as only the user may follow it."""
    return any(
        any(map(words.SAYS_ORIGINAL.search, page.labels(anchor.node)))
        and actions_of(page).takes_the_user(anchor.url)
        for anchor in page.anchors[:_MOST_OF_AN_ITEM]
        if not anchor.regions & regions.BOILERPLATE
    )


def unworked_pager(page: Page) -> str:
    """Describe a control that brings more of the list, but that the crawl does not work."""
    return _way_on_for_the_user(page) or _scripted_pager(page)


def _way_on_for_the_user(page: Page) -> str:
    """Describe a link to more of the list that takes a token or a consent."""
    actions, following = actions_of(page), page.document.related("next")
    for url in filter(actions.takes_the_user, actions.found_so_far()):
        nodes = page.anchors_to.get(url, [])[:2]
        says_next = any(words.NEXT.match(text) for node in nodes for text in page.labels(node))
        if url in following or (says_next and counter(url)[1]):
            return f"a next page{WAS_LEFT}{TAKES_THE_USER}"
        if any(consent.holds_more_back(page, node) for node in nodes):
            return f"more pictures may lie behind {CONSENT_PAGE}"
    return ""


def _scripted_pager(page: Page) -> str:
    outline = page.outline
    for node, attributes in page.document.elements("a", "button", "input"):
        href = attributes.get("href", "#").strip()
        if not (href.startswith(("#", "javascript:")) and outline.text_amount[node] <= 30):
            continue
        label = outline.text(node) or attributes.get("value", "")
        names, setting = page.names_around(node, 2), page.locate(node)[1]
        is_off = words.has(words.DISABLED, names) or "disabled" in attributes
        is_off = is_off or _is_hidden(attributes) or attributes.get("aria-disabled") == "true"
        if is_off or setting & (regions.SIDE | regions.COMMENT | regions.SLIDER):
            continue
        if words.LOAD_MORE.fullmatch(words.PAGE.sub("", label).strip()):
            return f'a "load more" button{WAS_LEFT}only a script works it'
        acts = (
            len(href) > len("javascript:void(0);")
            or "onclick" in attributes
            or outline.tag[node] != "a"
        )
        in_pager = words.has(words.PAGER - words.ARROWS, page.names_around(node, 4))
        if acts and words.NEXT.match(label) and (in_pager or "postback" in href.lower()):
            return f"a next page{WAS_LEFT}only a script or a form leads to it"
    return ""
