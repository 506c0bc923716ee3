"""From a page to its summary. Nothing here says whether a link or a picture is wanted."""

from collections import Counter
from collections.abc import Container
from zlib import crc32

from .._actions.signs import actions_of
from .._actions.urls import mark_of
from .._originals.guesses import guesses_for
from .._originals.order import LINKED, best_named, named_files
from .._originals.sizes import is_of_theme, is_thumbnail, names_ornament, stated_width
from .._page import links, regions, words
from .._page.page import Page
from .._page.series import same_series
from .._page.urls import file_name, names_film, split, suffix_of
from . import data_files, obstacles
from .anchors import LinkFinder, url_features
from .context import Context
from .data_pictures import listed_pictures, quoted_pictures
from .dates import add_dates
from .formats import stated_contents
from .lists.ranking import Options, Ranking
from .next_page import find_next
from .pictures import PictureFinder
from .summary import Features, Link, PageSummary, Picture, without_zeros
from .twins import joined
from .variants import larger_page

_TEMPLATE_DEPTH, _MOST_PLACED = 4, 3000
_PARAGRAPH = 100  # letters
_OF_PAGERS = ("points_onward", "text_is_number", "in_pager", "by_relation", "text_says_more")
_SUFFIX_FEATURES = {"jpg": "jpeg", "jpeg": "jpeg", "png": "png", "gif": "gif", "svg": "svg"}


def summarize(
    page: Page, ranking: Ranking, options: Options, known: Container[str] = ()
) -> PageSummary:
    """Return all the links and pictures of a page, whose dominant cluster is in `ranking`.

    Links and images whose URLs are in `known` are left out, which saves most of the work.
    """
    # A threshold that the user gives for URLs does not suit places in a template.
    threshold = options.threshold if options.strategy == "auto" else Options.threshold
    is_chosen = options.is_chosen or bool(options.guide)
    stated = stated_contents(page) if page.document.data or not is_chosen else None
    summary = stated or _of_markup(page, ranking, threshold, known)
    if summary.next_page and all(link.url != summary.next_page for link in summary.links):
        features = dict(url_features(summary.next_page))
        summary.links.append(
            Link(
                summary.next_page,
                "next page",
                len(page.outline.tag) + len(summary.pictures),
                features,
            )
        )
    summary.actions = list(map(mark_of, actions_of(page).found_so_far()))
    summary.is_cut_short = bool(page.document.xml and page.document.xml.is_cut_short)
    summary.counts_pages = _counts_pages(summary)
    summary.referrer_policy = page.document.meta.get("referrer", "")
    summary.link_policies = page.link_policies()
    return summary


def _of_markup(
    page: Page, ranking: Ranking, threshold: float, known: Container[str]
) -> PageSummary:
    document, outline, actions = page.document, page.outline, actions_of(page)
    context = Context(page)
    finder = PictureFinder(page, context, threshold)
    summary = PageSummary(page.url, document.title, is_data=bool(document.data))
    summary.pictures = _pictures_of(page, finder, ranking, known)
    summary.links = LinkFinder(page, context, finder.images, ranking).links(threshold, known)
    variants = _urls_of(summary.pictures)
    for link in summary.links:
        link.features |= {"is_size_variant": 1} if link.url in variants else {}
    add_dates(page, summary, set(ranking.targets))
    summary.signature = ranking.winner.signature if ranking.winner else ()
    summary.heading = next(map(outline.text, outline.headings), "")
    summary.template = _template(page)
    summary.features = _page_features(page, ranking, summary)

    onward = find_next(page, ranking.targets), document.refresh, larger_page(page)
    summary.next_page, summary.forward, summary.larger_page = (
        url if url and url != page.url and not actions.acts(url) else "" for url in onward
    )
    summary.data_files = data_files.named_by(page)
    summary.scripts = data_files.own_scripts(page)
    summary.usual_data_files = data_files.usual_for(page)

    records = {*ranking.winner.records} if ranking.winner else set()
    summary.stated_count = obstacles.stated_count(page, records)
    summary.unworked_pager = "" if summary.next_page else obstacles.unworked_pager(page)
    shown = int(summary.features.get("content_pictures", 0))
    summary.obstacle = obstacles.obstacle_on(page, shown, len(ranking.targets))
    if not any("offers_original" in picture.features for picture in summary.pictures):
        summary.withholds_original = obstacles.withholds_original(page)
    return summary


def _counts_pages(summary: PageSummary) -> bool:
    following = next((link for link in summary.links if link.url == summary.next_page), None)
    if not following or links.names_item(summary.url):
        return False
    if "text_has_year" in following.features and not links.same_list(following.url, summary.url):
        return False  # the next year is another album
    is_in_pager = following.group == "next page" or not following.features.keys().isdisjoint(
        _OF_PAGERS
    )
    if "text_is_number" in following.features and same_series(following.url, summary.url):
        return True
    return is_in_pager and links.same_list(following.url, summary.url)


def _pictures_of(
    page: Page, finder: PictureFinder, ranking: Ranking, known: Container[str]
) -> list[Picture]:
    found = finder.displayed(known)
    found += finder.linked(_urls_of(found), ranking.items)
    found += listed_pictures(page, _urls_of(found))
    found += quoted_pictures(page, _urls_of(found))
    found += finder.named_in_query(_urls_of(found))
    found += finder.declared(_urls_of(found))
    found = sorted(joined(found), key=lambda picture: picture.order)

    dominant, urls = set(ranking.targets), [best_named(picture.variants) for picture in found]
    folders = Counter(url.rpartition("/")[0] for url in urls)
    forms = Counter(map(_form_of_folder, urls))
    for picture, url in zip(found, urls, strict=True):
        picture.features |= _file_features(picture, url)
        picture.features |= {
            "in_dominant_cluster": picture.link in dominant,
            "file_is_offsite": links.is_offsite(url, page.url),
            "share_of_page_in_folder": folders[url.rpartition("/")[0]] / len(found),
            "share_of_page_in_like_folders": forms[_form_of_folder(url)] / len(found),
        }
        picture.features = without_zeros(picture.features)
    return found


def _form_of_folder(url: str) -> str:
    """Return a file's folder without its ids, as some servers give each file a folder."""
    names = url.partition("?")[0].split("/")[:-1]
    return "/".join(name if name.isalpha() else "*" for name in names)


def _urls_of(pictures: list[Picture]) -> set[str]:
    return {variant.url for picture in pictures for variant in picture.variants}


def _file_features(picture: Picture, url: str) -> Features:
    """Return what the URL of a picture's best variant says."""
    path, suffix = url.split("/", 3)[-1], suffix_of(file_name(url))
    return {
        f"suffix_is_{_SUFFIX_FEATURES.get(suffix, 'other' if suffix else 'missing')}": 1,
        "is_film": names_film(url),
        "variants": len(picture.variants),
        "best_is_not_shown": bool(picture.shown) and picture.shown != url,
        "offers_original": named_files(picture.variants)[0].expected >= LINKED,
        "has_guesses": bool(guesses_for(tuple(picture.variants))),
        "url_width": stated_width(url),
        "url_says_thumbnail": is_thumbnail(url),
        "url_says_small": words.has(words.SMALL, path),
        "url_says_large": words.has(words.LARGE | words.DOWNLOAD, path),
        "url_says_icon": names_ornament(url),
        "url_says_theme": is_of_theme(url),
        "url_says_hero": words.has(words.SURROUNDINGS["hero"], path),
        "url_says_logo": words.has(words.SURROUNDINGS["logo"], path),
        "url_says_gallery": bool(words.GALLERY.search(path)),
        "name_has_number": any(map(str.isdigit, file_name(url))),
        "has_caption": bool(picture.description),
    }


def _template(page: Page) -> frozenset[int]:
    nodes = range(1, min(len(page.outline.tag), _MOST_PLACED))
    places = {page.locate(node)[0][-_TEMPLATE_DEPTH:] for node in nodes}
    return frozenset(crc32(" ".join(place).encode()) for place in places)


def _page_features(page: Page, ranking: Ranking, summary: PageSummary) -> Features:
    outline, title = page.outline, f"{summary.title} {summary.heading}"[:200]
    paragraphs = sum(
        outline.text_amount[node] - outline.link_amount[node] > _PARAGRAPH
        and not page.locate(node)[1] & regions.OUTSIDE_CONTENT
        for node in outline.named("p")
    )
    in_content = [
        picture
        for picture in summary.pictures
        if 0 < picture.order < len(outline.tag)
        and not page.locate(picture.order)[1] & regions.BOILERPLATE
        and not picture.features.get("url_says_icon")
    ]
    return without_zeros(
        {
            "prose": outline.text_amount[0] - outline.link_amount[0],
            "paragraphs": paragraphs,
            "links": len(summary.links),
            "content_pictures": len(in_content),
            "list_length": len(ranking.targets),
            "list_score": ranking.groups[0].score if ranking.groups else 0,
            "title_says_gallery": bool(words.LABELS["gallery"].search(title)),
            "title_says_utility": bool(words.LABELS["utility"].search(title)),
            "says_comic": words.has(words.COMIC, f"{page.url} {title}"),
            "has_way_up": any("points_up" in link.features for link in summary.links),
            "has_way_back": any("points_back" in link.features for link in summary.links),
            "has_way_to_end": any("text_says_end" in link.features for link in summary.links),
            "breadcrumbs": sum("is_breadcrumb" in link.features for link in summary.links),
            "is_shell": obstacles.is_shell(page),
            "has_empty_gallery": obstacles.has_empty_gallery(page),
            "has_player": obstacles.has_player(page),
            "buttons": len(outline.named("button")),
            "button_tiles": sum("in_button" in picture.features for picture in in_content),
            "url_depth": len([name for name in split(page.url)[1].split("/") if name]),
            "is_rendered": page.document.is_rendered,
        }
    )
