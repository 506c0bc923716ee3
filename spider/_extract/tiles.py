"""Links that only look like files, such as `/wiki/File:Boat.jpg`. Only a request can tell."""

from dataclasses import replace

from .summary import Link, Picture


def link_of(picture: Picture) -> Link:
    """Return a picture's link as a link to a page."""
    features = picture.features | {
        "by_anchor": 1,
        "has_image": bool(picture.shown),
        "url_names_item": 1,
        "url_names_file": 1,
    }
    said = picture.title, picture.description, picture.shown, picture.date
    return Link(picture.link, picture.group, picture.order, features, *said)


def as_tile(picture: Picture) -> Picture | None:
    """Return a picture as the thumbnail of its link's page, or None if it shows no file."""
    variants = [variant for variant in picture.variants if variant.url != picture.link]
    of_the_link = ("links_to_file", "best_is_not_shown", "offers_original")
    features = {name: value for name, value in picture.features.items() if name not in of_the_link}
    features["links_to_page"] = 1
    if not variants:
        return None
    return replace(picture, variants=variants, group=f"{picture.group} to page", features=features)
