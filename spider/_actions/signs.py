"""Which of the URLs that a page names would act, if requested: delete, vote, buy or sign out."""

import re
import weakref
from collections import Counter, defaultdict
from functools import cached_property, lru_cache
from urllib.parse import unquote

from .._page import literals, regions, words
from .._page.action_words import ICONS, METHOD_ATTRIBUTES, STYLES, Says, says
from .._page.layout import pixels
from .._page.outline import words_of
from .._page.page import Page
from .._page.urls import names_media, split, stem_of
from .consent import is_answer
from .tokens import Tokens, may_all_bear_token
from .urls import parts_of, signs_in

Signs = dict[str, Says]  # by the text that gives each

_ICON = 48  # pixels
_BUTTON_TEXT, _LONGEST_LABEL = 16, 120
_MOST_PEERS, _MOST_NAMERS = 40, 8


class Actions:
    def __init__(self, page: Page) -> None:
        self._page, self._outline, self.tokens = page, page.outline, Tokens(page)
        self._signs: dict[str, Signs | None] = {}
        self._of_peers: dict[object, tuple[int, Counter[str]]] = {}

    def acts(self, url: str) -> bool:
        """Return True if a URL that is taken on a hint may act, such as a pager's or a frame's."""
        return self._signs_of(url) != {}

    def acts_in_list(self, url: str) -> bool:
        """Return True if a link in a list may act.

        An item's link bears the item's title, and a picture may be called anything.
        """
        signs = self._signs_of(url)
        if not signs:
            return signs is None
        nodes = self._page.anchors_to.get(url, [])
        has_thumbnail = any(map(self._thumbnail_in, nodes))
        if not nodes or (Says.COMMAND in signs.values() and not has_thumbnail):
            return True
        plain, counts = self._peers_of(nodes[0])
        if Says.CONSENT in signs.values() and not (has_thumbnail and plain > 1):
            return True
        if any(counts[_wording(text)] > max(plain / 2, 1) for text in signs):
            return True
        return not (plain or has_thumbnail) and Says.MAYBE in signs.values()

    def harmless(self, urls: list[str]) -> list[str]:
        """Return those of a list's links that do not act."""
        return [url for url in urls if not self.acts_in_list(url)]

    def all_act(self, urls: list[str]) -> bool:
        """Return True if all of a list's links act.

        Searching the scripts for tokens is slow, so it waits for a reason.
        """
        if urls and not may_all_bear_token(urls) and self._gather(urls[0]) == {}:
            return False
        return all(map(self.acts_in_list, urls))

    def takes_the_user(self, url: str) -> bool:
        """Return True if a URL is left only for a token or a consent, which are the user's."""
        signs = self._signs_of(url)
        if signs is None:
            return self.tokens.borne_by(url) and self._gather(url) == {}
        return Says.CONSENT in signs.values()

    def found_so_far(self) -> list[str]:
        """Return the URLs that were asked about, and have any sign of acting."""
        return [url for url, signs in self._signs.items() if signs != {}]

    def _peers_of(self, node: int) -> tuple[int, Counter[str]]:
        """Count the links in the same place that have no sign, and how often each sign comes."""
        place = self._page.anchor_at[node].place
        if place not in self._of_peers:
            peers = [self._signs_of(peer) for peer in list(self._places[place])[:_MOST_PEERS]]
            counts = Counter(text for signs in peers for text in set(map(_wording, signs or ())))
            self._of_peers[place] = sum(signs == {} for signs in peers), counts
        return self._of_peers[place]

    @cached_property
    def _places(self) -> dict[object, dict[str, None]]:
        found: defaultdict[object, dict[str, None]] = defaultdict(dict)
        for anchor in self._page.anchors:
            found[anchor.place][anchor.url] = None
        return found

    def _signs_of(self, url: str) -> Signs | None:
        """Return the signs that a URL acts, or None where no title could be their cause."""
        if url not in self._signs:
            self._signs[url] = None if self.tokens.borne_by(url) else self._gather(url)
        return self._signs[url]

    def _gather(self, url: str) -> Signs | None:
        page = self._page
        nodes = page.anchors_to.get(url, [])[:_MOST_NAMERS]
        namers = [(node, "href") for node in nodes] or page.namers.get(url, [])[:_MOST_NAMERS]
        if not namers and url in self._under_acting_keys:
            return None
        signs = signs_in(url, ()) and signs_in(url, self._harmless)
        for node, attribute in namers:
            source = self._thumbnail_in(node)
            is_marked = says(attribute.removeprefix("data-")) or self._is_marked(node, source)
            said = {} if is_marked else self._said_by(node, source, url)
            if source and not (is_marked or said):
                return _beside_picture(url, source, signs_in(url, self._harmless) if signs else {})
            if len(nodes) > 1 and not (is_marked or said) and self._shows_plainly(node):
                return signs_in(url, self._harmless)  # a title; "Add a comment" leads there too
            if is_marked and not any(map(self._shows_plainly, nodes)):
                return None
            signs |= said
        return signs

    def _shows_plainly(self, node: int) -> bool:
        """Return True for a link on a picture or a heading that is not marked as acting.

        A shop's "Buy" often leads where the picture and the title do: to the item's page.
        """
        source = self._thumbnail_in(node)
        is_heading = self._page.anchor_at[node].regions & regions.TITLE
        return bool(source or is_heading) and not self._is_marked(node, source)

    @cached_property
    def _harmless(self) -> set[str]:
        """The names of the places where the page and its pictures are."""
        page = self._page
        shown = (
            page.resolve(source) for node, source in page.pictures.items() if page.displays(node)
        )
        urls = (page.url, page.document.loaded_by, *filter(None, shown))
        return {part for url in urls for part in parts_of(url)}

    @cached_property
    def _under_acting_keys(self) -> set[str | None]:
        return {
            self._page.resolve(text)
            for data in self._page.document.literals
            for path, text in literals.leaves(data)
            if ("/" in text or "?" in text) and says(_role_in(path)) is Says.COMMAND
        }

    def _thumbnail_in(self, node: int) -> str:
        """Return the source of a picture in an element, unless it is an icon."""
        outline, pictures = self._outline, self._page.pictures
        for part in (node, *self._page.within(outline.images, node, 3)):
            if (source := pictures.get(part)) and (part != node or self._page.displays(node)):
                attributes = outline.attributes(part)
                size = max(pixels(attributes.get(side)) for side in ("width", "height"))
                is_photograph = ".jp" in source.lower() or "sizes" in attributes
                is_named_so = not (size or is_photograph) and _names_icon(source)
                if not (0 < size <= _ICON or is_named_so):
                    return source
        inside = range(node + 1, min(outline.end[node], node + 6))
        return next((pictures[n] for n in inside if n in pictures and outline.tag[n] != "img"), "")

    def _is_marked(self, node: int, thumbnail: str) -> bool:
        """Return True if a method, a class or an icon marks an element as acting.

        Around a picture, a heart or a star is only a count.
        """
        outline, attributes = self._outline, self._outline.attributes(node)
        methods = METHOD_ATTRIBUTES.intersection(attributes)
        if any(attributes[name].lower() != "get" for name in methods):
            return True
        if "confirm(" in attributes.get("onclick", "") or says(attributes.get("data-action", "")):
            return True
        if thumbnail or outline.text_amount[node] > _BUTTON_TEXT:
            return _class_acts(outline.classes(node), is_button=False)
        inside = range(node, min(outline.end[node], node + 6))
        wrappers = [
            outer
            for outer in self._page.ancestors(outline.parent[node], 2)
            if outline.end[outer] - outer <= 12 and outline.text_amount[outer] <= 4 * _BUTTON_TEXT
            if not self._page.first_picture(outer)
        ]
        if any(_class_acts(outline.classes(n), is_button=True) for n in (*inside, *wrappers)):
            return True
        return any(
            _names_icon(value)
            for part in inside[1:]
            for name, value in outline.attributes(part).items()
            if name in ("src", "href", "xlink:href", "data-icon", "name")
        )

    def _said_by(self, node: int, thumbnail: str, url: str) -> Signs:
        if thumbnail and names_media(split(url)[1]):
            return {}  # a lightbox's caption
        page, outline = self._page, self._outline
        if outline.tag[node] not in ("a", "area", "button", "option") and thumbnail:
            return {}
        if is_answer(page, node, page.labels(node)):
            return {page.labels(node)[0]: Says.CONSENT}
        labels = [label for label in page.labels(node) if len(label) <= _LONGEST_LABEL]
        signs = {label: said for label in labels if (said := says(label))}
        if not signs:
            return signs
        titles = [page.document.title, *map(outline.text, outline.named("h1")[:1])]
        titles += [outline.attributes(n).get("alt", "") for n in page.within(outline.images, node)]
        titles = titles if thumbnail else titles[:2]
        for title in filter(None, titles):
            signs = {
                label: said for label, said in signs.items() if says(label.replace(title, " "))
            }
        return {label: said for label, said in signs.items() if not names_media(label)}


def actions_of(page: Page) -> Actions:
    """Return the page's one `Actions`, which serves for as long as the page is held."""
    if "actions" not in vars(page):
        # Without a circle of references, the page's tree is freed at once, which is far quicker.
        vars(page)["actions"] = Actions(weakref.proxy(page))
    known: Actions = vars(page)["actions"]
    return known


def _beside_picture(url: str, source: str, signs: Signs) -> Signs:
    """Return the signs that still count for a link on a picture.

    A link may bear its picture's name, and a file may lie in a folder such as "favorites".
    """
    _, path, query = split(url)
    least = Says.COMMAND if names_media(path) and not query else Says.MAYBE
    name = unquote(source)
    return {
        text: said
        for text, said in signs.items()
        if said >= least and stem_of(f"//x/{text}") not in name
    }


def _wording(text: str) -> str:
    return re.sub(r"[\W\d]+", "", text.lower())[:12]


def _role_in(path: str) -> str:
    """Return the last of the keys to a string that says more than "url"."""
    return next((key for key in reversed(path.split(".")) if key not in words.LINK), "")


@lru_cache(maxsize=1024)
def _names_icon(source: str) -> bool:
    name = source.rpartition("#")[2].rpartition("/")[2].partition(".")[0]
    return len(words_of(name)) <= 3 and _class_acts(name, is_button=True)


@lru_cache(maxsize=4096)
def _class_acts(classes: str, is_button: bool) -> bool:
    for name in classes[:500].split():
        said = words_of(name)
        if name.startswith(words.DESCRIBING) or not STYLES.isdisjoint(said):
            continue
        if says(name) >= Says.IN_PASSING or (is_button and not ICONS.isdisjoint(said)):
            return True
    return False
