"""Summaries of the formats that state their contents: feeds, IIIF and folder listings."""

from collections.abc import Sequence

from .._actions.signs import actions_of
from .._page import feeds, iiif, links
from .._page.mentions import Variant
from .._page.page import Page
from .._page.urls import names_media
from .anchors import url_features
from .captions import name_in
from .feed_items import Item, items_of
from .lists.directory import directory_entries
from .next_page import find_next
from .summary import Link, PageSummary, Picture
from .variants import harmless


def stated_contents(page: Page) -> PageSummary | None:
    """Return the summary of a feed, a manifest or a listing, and None for any other page."""
    if manifest := iiif.manifest_of(page.document):
        members = [Item(label, variants, link=link) for label, variants, link in manifest.members]
        return _summary(page, manifest.label, "iiif", members)
    if feed := feeds.feed_of(page.document):
        summary = _summary(page, feed.title, "feed", list(items_of(feed)), feed.next_page)
        if not (summary.next_page or feed.is_complete):
            summary.may_lack_older = not feed.total
            summary.stated_count = feed.total if feed.total > len(feed.entries) else 0
        return summary
    if (entries := directory_entries(page)) is None:
        return None
    urls = [entry.url for entry in entries]
    members = [Item(name_in(u), [Variant("a@href", u)] * names_media(u), link=u) for u in urls]
    following = find_next(page, urls)
    is_same_folder = following and links.same_list(following, page.url)
    return _summary(page, "", "listing", members, following if is_same_folder else None)


def _summary(
    page: Page, title: str, group: str, members: Sequence[Item], next_page: str | None = None
) -> PageSummary:
    actions = actions_of(page)
    summary = PageSummary(page.url, title or page.document.title, states_contents=True)
    summary.is_data = bool(page.document.data)
    summary.features = {f"is_{group}": 1}
    for order, (label, variants, thumbnail, link, date, doubtful_of) in enumerate(members):
        if link and actions.acts_in_list(link):
            continue
        features = {"by_stated_contents": 1.0, "group_size": len(members)}
        if variants := variants if link else harmless(actions, variants):
            features |= {"may_be_size_in_entry": doubtful_of} if doubtful_of else {}
            picture = Picture(
                variants, group, order, features, label, shown=thumbnail, link=link, date=date
            )
            summary.pictures.append(picture)
        elif link:
            features |= url_features(link)
            if group != "listing":  # a collection's manifests are data files
                features.pop("url_is_document", None)
            elif link.endswith((".html", ".htm")):
                features["url_is_document"] = 1
            summary.links.append(
                Link(link, group, order, features, label, thumbnail=thumbnail, date=date)
            )
    if next_page and not actions.acts(next_page):
        summary.next_page = next_page
    return summary
