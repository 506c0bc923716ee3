"""A model's reasons in plain words. Features that speak of one thing are summed up together."""

import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple

_MOST_REASONS = 2
_LEAST_MOVE = 0.15  # in log-odds


class Topic(NamedTuple):
    """What some features are about. A feature belongs to the first topic that matches its name."""

    features: str  # a regular expression
    in_favour: str
    against: str


_ON_THE_WAY = Topic(
    "^came_|^level$|chain",
    "the links that led here are a gallery's",
    "the links that led here are not a gallery's",
)
_MAIN_LIST = Topic(
    "dominant_cluster|cluster_score|is_ranked|by_stated",
    "it is in the page's main list",
    "it is outside the page's main list",
)
_PLACE = Topic(
    "(^|_)(in|near)_(advert|byline|comment|footer|header|hero|logo|menu|sidebar|overlay|taxonomy"
    "|teaser|boilerplate)|labelled_as|heading_says",
    "it stands in the page's content",
    "it stands where menus, banners and side boxes do",
)
_MARKUP = Topic(
    "",
    "its markup and its neighbours are usual in a gallery",
    "its markup and its neighbours are unusual in a gallery",
)
OF_LINKS = (
    _ON_THE_WAY,
    _MAIN_LIST,
    Topic(
        "yield_of_origin|share_of_best|yield_over|_so_far|^pages_",
        "little else here leads to pictures",
        "the gallery's pictures seem to be elsewhere",
    ),
    Topic(
        "in_our_|beside_our|origins_groups|like_ours|known_names|new_near|new_over",
        "the pictures behind it are like the gallery's",
        "the pictures behind it are unlike the gallery's",
    ),
    Topic(
        "(^|_)new_(?!window|links)|yield|content_size|old_pictures|for_prose|target_is_file"
        "|target_content|is_probed|probes|put_off",
        "it leads to new pictures of some size",
        "it leads to few new pictures of any size",
    ),
    Topic(
        "thumbnail|image",
        "it is on a thumbnail like an album's or an item's",
        "it has no thumbnail like an album's or an item's",
    ),
    Topic(
        "_linking|_on_pages|group_known|beside_start|start_is_listed|has_start|has_this_page"
        "|has_links_of_group|times_linked",
        "few other pages link to it",
        "it is linked like a section of the site",
    ),
    Topic(
        "back_|links_back|lists_origin|breadcrumb|_current|tile_overlap|tiles_already|origins_list",
        "its page refers to this one as a part of it",
        "its page does not present itself as a part of this one",
    ),
    Topic(
        "template|same_title|same_heading|start_title|like_its|target_|new_links|title_is_link",
        "its page is laid out like the gallery's",
        "its page is laid out unlike the gallery's",
    ),
    Topic(
        "url|_folder|same_list|same_path|shared_name|_step|_peer|sibling|lies_below|leads_up"
        "|offsite",
        "its address fits the gallery's",
        "its address does not fit the gallery's",
    ),
    Topic(
        "^origin_|^start_",
        "it is on a page that looks like an index",
        "it is on a page that looks complete without it",
    ),
    _PLACE,
    Topic(
        "text|points_|next_page|pager|label",
        "its label suits a page of the gallery",
        "its label does not suggest a page of the gallery",
    ),
    _MARKUP,
)
OF_PICTURES = (
    _ON_THE_WAY,
    _MAIN_LIST,
    Topic(
        "_to_larger|larger_(by|is)|to_smaller|namesake|copies|same_but|same_file|shown_elsewhere",
        "no larger copy of it was found",
        "it resembles another file",
    ),
    Topic(
        "behind_link|links_|link_is|card_link|all_that_is_left|opens_film|offers_original"
        "|best_is_not|has_thumbnail",
        "it is linked as a gallery's pictures are",
        "it is not linked as a gallery's pictures are",
    ),
    Topic(
        "_showing|of_(taken|other)_pages|on_pages|page_share|times_named",
        "it belongs to one page",
        "it stands on other pages too",
    ),
    Topic(
        "(?<!group_)(?<!came_)size|over_|shorter_side|width|widest|height|shape|elongation|is_wide"
        "|is_measured|prominent",
        "its size and shape suit a gallery",
        "its size or shape does not suit this gallery",
    ),
    Topic(
        "flatness|colourful|transparency|jpeg|suffix|format|is_film",
        "it looks like a photograph or a work",
        "it looks like decoration, by its colours or its format",
    ),
    Topic(
        "folder|name_|url_|offsite|has_guesses|named_as",
        "its address is like those of the other pictures",
        "its address is unlike those of the other pictures",
    ),
    _PLACE,
    Topic(
        "group|plausible|neighbour|list",
        "it is one of a series",
        "it is not one of the page's main series",
    ),
    Topic(
        "^page|^site_",
        "its page is one for pictures",
        "its page seems to be about something else",
    ),
    _MARKUP,
)


def explain(moves: dict[str, float], topics: tuple[Topic, ...], is_taken: bool) -> list[str]:
    """Return the chief reasons for a verdict, then the chief one against it.

    `moves` says by how much each feature has moved the score.
    """
    totals: defaultdict[Topic, float] = defaultdict(float)
    for feature, move in moves.items():
        totals[_topic_of(feature, topics)] += move if is_taken else -move
    ranked = sorted(totals, key=lambda topic: -totals[topic])
    chief = ranked[:1] + [t for t in ranked[1:_MOST_REASONS] if totals[t] > _LEAST_MOVE]
    reasons = [topic.in_favour if is_taken else topic.against for topic in chief]
    for topic in ranked[-1:]:
        if totals[topic] < -_LEAST_MOVE and topic not in chief:
            reasons.append(f"but {topic.against if is_taken else topic.in_favour}")
    return reasons


@cache
def _topic_of(feature: str, topics: tuple[Topic, ...]) -> Topic:
    return next(topic for topic in topics if re.search(topic.features, feature))
