"""Every picture and film that a page's markup names, in its group and with its features."""

from collections import Counter
from collections.abc import Container, Iterator
from urllib.parse import unquote

from .._actions.signs import actions_of
from .._originals.order import LINKED, USUAL, expected_width, ordered
from .._originals.sizes import THUMBNAIL_WIDTH, identity, is_thumbnail, names_ornament, same_name
from .._page import links, regions, words
from .._page.mentions import Variant, files_listed, mentions_in
from .._page.metadata import declared_films, declared_pictures
from .._page.page import Page
from .._page.urls import names_film, names_media, split, stem_of
from . import captions
from .context import Context
from .examples import add_variants_like
from .groups import Member, group_names, records_of
from .images import Image, card_anchor, images_of, posters_of
from .obstacles import has_player
from .summary import Features, Picture
from .variants import VariantFinder, harmless

_MOST_DECLARED = 8
_FEW = 2  # in a group, of which one may be what the page is about
_ICON = 100  # pixels


class PictureFinder:
    """Finds the pictures in one page's markup."""

    def __init__(self, page: Page, context: Context, threshold: float) -> None:
        self._page, self._context, self._threshold = page, context, threshold
        self.images = images_of(page)
        self._posters = set(filter(None, map(page.resolve, posters_of(page))))
        self._image_nodes = [image.node for image in self.images]
        self._declared = declared_pictures(page.document)[:_MOST_DECLARED]
        plain = [image for image in self.images if not names_ornament(image.shown)]
        self.variants = VariantFinder(page, {i.node: i.shown for i in plain}, self._declared)

    def displayed(self, known: Container[str]) -> list[Picture]:
        """Return a picture for each image, background and film, unless it is known."""
        page, images = self._page, self.images
        members = [Member(image.node, _kind_of(image)) for image in images]
        groups = group_names(page, members, self._threshold)
        records = records_of(page, self._image_nodes, groups)
        sizes = Counter(groups)
        first_records = dict(zip(reversed(groups), reversed(records), strict=True))
        teasers = {g for g, at in first_records.items() if self._context.is_labelled_as_teaser(at)}
        few = [image for image, group in zip(images, groups, strict=True) if sizes[group] <= _FEW]
        prominent = max(few, key=self._prominence, default=None)

        found = []
        for image, group, record in zip(images, groups, records, strict=True):
            if image.shown in known:
                continue
            picture = self._of_image(image, group, record, is_prominent=image is prominent)
            picture.features["labelled_as_teaser"] = group in teasers
            found.append(picture)
        if prominent and not (names_ornament(prominent.shown) or is_thumbnail(prominent.shown)):
            add_variants_like(prominent.shown, found)
        return _without_shared_files([picture for picture in found if picture.variants])

    def linked(self, known: set[str], listed: set[str]) -> list[Picture]:
        """Return a picture for each file that a link or an attribute names, unless it is known.

        A link in `listed` bears an item's title, in which a verb is no sign of an action.
        """
        page, named = self._page, sorted(self._named_files(known | self._posters, listed))
        members = [Member(node, source) for node, _, source, _ in named]
        groups = group_names(page, members, self._threshold)
        records = records_of(page, [node for node, *_ in named], groups)
        found = []
        for (node, _, source, url), group, record in zip(named, groups, records, strict=True):
            is_link = source == "a@href"
            if is_link:
                variants = self.variants.of_link(node, url, record or node)
            else:
                variants = ordered([Variant(source, url, expected_width(url, source))])
            label = page.outline.text(node, 100)
            features = self._context.features(node) | {
                "by_text_link": is_link,
                "by_attribute": not is_link,
                "attribute_says_other": words.has(words.OTHER_PICTURE, source),
                "label_length": len(label),
                "label_says_original": bool(words.SAYS_ORIGINAL.search(label)),
                "label_names_file": names_media(label),
            }
            title = captions.title_of(page, node, record or node, url)
            description = captions.caption_of(page, node, record)
            link = url if is_link else ""
            found.append(Picture(variants, group, node, features, title, description, link=link))
        return found

    def named_in_query(self, known: set[str]) -> list[Picture]:
        """Return the picture that a static viewer's script takes from the page's own URL."""
        page, (_, path, query) = self._page, split(self._page.url)
        if not (
            path.endswith((".html", ".htm")) and names_media(page.url) and page.document.scripts
        ):
            return []
        values = (unquote(pair.rpartition("=")[2]) for pair in query.split("&"))
        name = next(filter(names_media, values), "")
        hrefs = [*page.script_urls.from_names({"value": name}), ("query", name)]
        variants = [
            Variant(source, url, USUAL) for source, href in hrefs if (url := page.resolve(href))
        ]
        variants = harmless(actions_of(page), variants)
        if not (name and variants) or any(variant.url in known for variant in variants):
            return []
        features = {"by_script": 1.0, "is_prominent": 1.0}
        return [Picture(variants, "query", 0, features, page.document.title)]

    def declared(self, known: set[str]) -> list[Picture]:
        """Return the picture and the film that the page's metadata names, unless they are known."""
        page = self._page
        films = [url for url in declared_films(page.document) if names_film(url)]
        found = [[Variant("metadata", url)] for url in films[:1] if url not in known]
        is_new = self._declared and identity(self._declared[0]) not in set(map(identity, known))
        if is_new and not has_player(page):  # whose poster it would be
            found.append(self.variants.of_nothing_shown())
        title, description = page.document.title, captions.text_about(page, 0)
        return [
            Picture(variants, "metadata", 0, {"by_metadata": 1}, title, description)
            for variants in found
        ]

    def _named_files(
        self, known: set[str], listed: set[str]
    ) -> Iterator[tuple[int, int, str, str]]:
        """Yield the element, the order in it, the source and the URL of each file."""
        page, outline, actions = self._page, self._page.outline, actions_of(self._page)
        for anchor in page.anchors:
            is_new = anchor.url not in known and anchor.url != page.url
            acts = actions.acts_in_list if anchor.url in listed else actions.acts
            if is_new and names_media(anchor.url) and not acts(anchor.url):
                yield anchor.node, 0, "a@href", anchor.url
        for at, (node, value, _) in enumerate(page.choices):
            joined = (href for _, href in page.script_urls.from_names({"value": value}))
            href = next(joined, value)
            url = page.resolve(href) if "?" not in href and names_media(href) else None
            if url and url not in known and not actions.acts(url):
                yield node, at, "option@value", url
        for node in outline.naming_urls():
            tag, attributes = outline.tag[node], outline.attributes(node)
            if tag in ("link", "meta", "source", "video", "body"):
                continue
            named = [(mention.source, mention.href) for mention in mentions_in(tag, attributes)]
            named += [
                (f"{tag}@{name}", href)
                for name, value in attributes.items()
                for href in files_listed(value)
            ]
            for at, (source, href) in enumerate(named):
                is_placeholder = source.startswith(("img@src", "amp-img@src"))
                url = page.resolve(href) if names_media(href) and not is_placeholder else None
                is_new = url not in known and url not in page.anchors_to
                if url and is_new and harmless(actions, [Variant(source, url, USUAL)]):
                    yield node, at, source.rstrip("0123456789"), url

    def _is_button(self, node: int) -> bool:
        outline = self._page.outline
        return outline.tag[node] == "button" or "#button" in outline.classes(node)

    def _is_declared(self, image: Image) -> bool:
        return any(url == image.link or same_name(url, image.shown) for url in self._declared)

    def _prominence(self, image: Image) -> tuple[float, ...]:
        """Return a key by which the image that a "Download" link would mean is the greatest."""
        page, across = self._page, min(filter(None, (image.width, image.height)), default=0)
        is_boilerplate = page.locate(image.node)[1] & regions.OUTSIDE_CONTENT
        return (
            not (0 < across < _ICON or names_ornament(image.shown)),
            not is_boilerplate or self._is_declared(image),
            (across or USUAL / 3) * (1 + self._is_declared(image)),
            words.has(words.SUBJECT, page.names_around(image.node, 3)),
            not image.link or names_media(image.link),
        )

    def _of_image(self, image: Image, group: str, record: int, *, is_prominent: bool) -> Picture:
        page, node = self._page, image.node
        is_alone = is_prominent and not names_ornament(image.shown)
        variants = self.variants.of_image(image, record, alone=is_alone)
        if names_ornament(image.shown):  # an avatar may have a picture's name by chance
            variants = [variant for variant in variants if variant.trust != "near"]
        is_tile = is_thumbnail(image.shown) or 0 < image.width <= THUMBNAIL_WIDTH
        # The link of a page's large picture may be a viewer, but a thumbnail's is a page like any.
        if image.link and (is_tile or not is_prominent) and not names_media(image.link):
            variants = [variant for variant in variants if variant.url != image.link]
        elif names_media(image.link) and all(each.url != image.link for each in variants):
            variants = ordered([Variant("a@href", image.link, LINKED), *variants])
        card = 0 if image.link else card_anchor(page, image, self._image_nodes)
        link = page.anchor_at[card].url if card else image.link
        features = self._context.features(node) | self._markup_features(image)
        features |= {"is_prominent": is_prominent, "has_card_link": bool(card)}
        holder = image.link_node or node
        if is_prominent:
            description = captions.text_about(page, node)
        else:
            description = captions.caption_of(page, holder, record)
        title = captions.title_of(page, holder, record or holder, image.link or image.shown)
        size = image.width, image.height
        return Picture(
            variants, group, holder, features, title, description, image.shown, link, size
        )

    def _markup_features(self, image: Image) -> Features:
        page, link = self._page, image.link
        tag, attributes = page.outline.tag[image.node], page.outline.attributes(image.node)
        label, title = attributes.get("alt", "").strip().lower(), page.document.title.lower()
        stem, own_stem = stem_of(image.shown).lower(), stem_of(page.url).lower()
        classes = page.names_around(image.node, 2)
        return {
            "by_image": tag in ("img", "amp-img"),
            "by_background": tag not in ("img", "amp-img", "video"),
            "is_by_style_sheet": image.node not in page.pictures and not image.is_film,
            "in_button": not link and any(map(self._is_button, page.ancestors(image.node, 4))),
            "plays_by_itself": "autoplay" in attributes and "controls" not in attributes,
            "stated_width": image.width,
            "stated_height": image.height,
            "stated_shape": image.width / image.height if image.height else 0,
            "label_length": len(label),
            "label_says_logo": words.has(words.ORNAMENTS, label),
            "label_is_title": len(label) > 3 and label in title,
            "name_is_in_title": len(stem) > 3 and stem in title,
            "named_as_page": len(own_stem) > 2 and own_stem in stem,
            "class_says_icon": words.has(words.ORNAMENTS - {"loading"}, classes),
            "class_says_subject": words.has(words.SUBJECT, page.names_around(image.node, 3)),
            "is_clone": words.has(words.MADE_BY_SLIDERS, page.names_around(image.node, 3)),
            "is_declared": self._is_declared(image),
            "links_to_file": names_media(link),
            "links_to_page": bool(link) and not names_media(link),
            "links_home": bool(link) and links.is_front_page(link),
            "links_offsite": bool(link) and links.is_offsite(link, page.url),
            "links_to_action": bool(image.action),
        }


def _without_shared_files(pictures: list[Picture]) -> list[Picture]:
    """Take out a file that stands for several pictures of a group, as a paper clip or a spinner."""
    named = {(p.group, variant.url, p.variants[0].url) for p in pictures for variant in p.variants}
    uses = Counter((group, url) for group, url, _ in named)
    linking = Counter(key[:2] for key in {(p.group, p.link, p.shown) for p in pictures})
    showing = {(p.group, p.link) for p in pictures if p.link == p.shown}
    for picture in pictures:
        key = picture.group, picture.link
        is_left_over = names_media(picture.link) and (linking[key] > _FEW or key in showing)
        shows_another = any(v.trust == "shown" and v.url != picture.link for v in picture.variants)
        if is_left_over and shows_another:  # the link is from copying a template's row
            picture.variants = [v for v in picture.variants if v.url != picture.link]
            picture.link, picture.features["link_is_shared"] = "", 1
            continue
        first, *others = picture.variants
        picture.variants = [first, *(v for v in others if uses[picture.group, v.url] == 1)]
        if uses[picture.group, picture.shown] > 1 and picture.shown != first.url:
            picture.shown, picture.shown_size = "", (0, 0)
            picture.features["image_is_shared"] = 1
    return pictures


def _kind_of(image: Image) -> str:
    if image.is_film:
        return "film"
    return "to page" if image.link and not names_media(image.link) else "picture"
