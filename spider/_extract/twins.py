"""Joining the mentions of one picture: in a slider and its strip, or in markup and data."""

from collections import Counter
from dataclasses import replace

from .._originals.order import ordered
from .._originals.sizes import identity
from .._page.urls import names_film
from .summary import BOILERPLATE, PageSummary, Picture


def joined(pictures: list[Picture]) -> list[Picture]:
    """Return one picture for all those that share a file, with the variants of them all."""
    found: list[Picture] = []
    by_url: dict[str, int] = {}
    by_identity: dict[str, list[int]] = {}  # of those on display
    members, shown_members = Counter[str](), Counter[str]()
    for picture in pictures:
        urls = [variant.url for variant in picture.variants if variant.trust in ("shown", "sure")]
        # A likeness of names is too little to merge two pictures that are both on display.
        named = urls if _is_displayed(picture) else [variant.url for variant in picture.variants]
        twins = [by_url[url] for url in named if url in by_url]
        if not (twins or _is_displayed(picture)):
            # Data often names another size than the markup, but two pictures may share a name.
            alike = (by_identity.get(picture_identity(url), []) for url in urls)
            twins = next((places for places in alike if len(places) == 1), [])
        members[picture.group] += 1
        if twins:
            at = twins[0]
            shown_members[picture.group] += found[at].group != picture.group
            found[at] = _join(found[at], picture)
        else:
            at = len(found)
            found.append(picture)
            for key in set(map(picture_identity, urls)) if _is_displayed(picture) else ():
                by_identity.setdefault(key, []).append(at)
        for url in urls:
            by_url.setdefault(url, at)

    sizes = Counter(picture.group for picture in found)
    return [
        replace(
            picture,
            features={
                "group_shown_elsewhere": shown_members[picture.group] / members[picture.group],
                **picture.features,
                "group_size": sizes[picture.group],
            },
        )
        for picture in found
    ]


def with_data(page: PageSummary, data: PageSummary) -> PageSummary:
    """Return a page's summary with what one of its data files or scripts holds."""
    marks = {"by_data_file": 1.0, "by_stated_contents": float(data.states_contents)}
    pictures = [replace(picture, features=picture.features | marks) for picture in data.pictures]
    known = {link.url for link in page.links}
    links = [
        replace(link, features=link.features | marks)
        for link in data.links
        if link.url not in known
    ]
    features = page.features | ({"has_stated_contents": 1} if data.states_contents else {})
    pictures = joined(page.pictures + pictures)
    has_list = bool(data.pictures or data.states_contents)
    return replace(
        page,
        pictures=pictures,
        links=page.links + links,
        features=features,
        may_lack_older=page.may_lack_older or data.may_lack_older,
        is_cut_short=page.is_cut_short or (has_list and data.is_cut_short),
    )


def picture_identity(url: str) -> str:
    """Return what a picture's files have in common. A film is not its poster."""
    return identity(url) + " film" * names_film(url)


def _join(one: Picture, other: Picture) -> Picture:
    """Return the more prominent of two mentions, with the variants of both."""
    chief, twin = (other, one) if _prominence(other) > _prominence(one) else (one, other)
    known = {variant.url for variant in chief.variants}
    more = [
        v._replace(source=f"twin {v.source}", trust="sure") if v.trust == "shown" else v
        for v in twin.variants
        if v.url not in known
    ]
    marks = {name: value for name, value in twin.features.items() if name.startswith("by_")}
    features = marks | {name: value for name, value in chief.features.items() if value}
    features["times_named"] = one.features.get("times_named", 1) + 1
    variants = ordered([*chief.variants, *more]) if more else chief.variants
    is_repeat = one.group == other.group and not other.features.get("is_clone")
    repeats = [*one.repeats, other.order] if is_repeat and chief is one else chief.repeats
    link = chief.link or twin.link
    return replace(chief, variants=variants, features=features, link=link, repeats=repeats)


def _prominence(picture: Picture) -> tuple[bool, bool]:
    features = picture.features
    return _is_displayed(picture), not any(map(features.get, (*BOILERPLATE, "is_clone")))


def _is_displayed(picture: Picture) -> bool:
    return bool(picture.features.get("by_image") or picture.features.get("by_background"))
