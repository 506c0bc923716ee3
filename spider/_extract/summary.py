"""The page summary: all that the deciding code knows of a page. It holds no markup."""

from dataclasses import dataclass, field
from typing import Any

from .._page.mentions import Variant

# Plain facts by name. A feature that is 0 is left out.
Features = dict[str, float]
BOILERPLATE = frozenset({"in_menu", "in_header", "in_footer", "in_sidebar"})


def without_zeros(features: Features) -> Features:
    """Return the features that are not 0."""
    return {name: value for name, value in features.items() if value}


@dataclass(eq=False, slots=True)
class Link:
    """A URL that a page leads to, however many of its elements do."""

    url: str
    group: str  # one place in the template and one shape of URL, named alike on every page
    order: int  # where it stands on the page
    features: Features
    title: str = ""
    description: str = ""
    thumbnail: str = ""
    date: str = ""  # as 2024-05-31, where its item has one


@dataclass(eq=False, slots=True)
class Picture:
    """A picture or a film that a page names, with all its size variants, the largest first."""

    variants: list[Variant]
    group: str
    order: int
    features: Features
    title: str = ""
    description: str = ""
    shown: str = ""  # the file on display
    link: str = ""  # where a click on it, or on its card, leads
    shown_size: tuple[int, int] = (0, 0)  # as the markup states it
    repeats: list[int] = field(default_factory=list)  # where else its group shows it
    date: str = ""  # its item's, or else its page's


@dataclass(eq=False, slots=True)
class PageSummary:
    """A page's links and pictures, and what it says of itself."""

    url: str
    title: str = ""
    heading: str = ""
    date: str = ""
    links: list[Link] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    features: Features = field(default_factory=dict)
    template: frozenset[int] = frozenset()  # a number for each place that its markup has
    signature: tuple[str, ...] = ()  # of its dominant cluster, to find the next page's
    next_page: str = ""
    counts_pages: bool = False  # a pager leads to the next page, whose URL has the next number
    forward: str = ""  # the page that a browser goes on to by itself
    larger_page: str = ""  # this page with larger pictures, by its size switch
    data_files: list[str] = field(default_factory=list)  # that it names
    scripts: list[str] = field(default_factory=list)  # the site's own, which may hold data
    usual_data_files: list[str] = field(default_factory=list)  # where an empty page may have some
    is_data: bool = False
    is_file: bool = False  # the URL gives no page, but its one picture
    states_contents: bool = False  # as a feed, a IIIF manifest and a folder listing do
    stated_count: int = 0  # of the album's pictures
    may_lack_older: bool = False  # its list is a feed's, which does not say that it is whole
    is_cut_short: bool = False  # its list is in a file that ends too soon
    obstacle: str = ""  # what the page is, if it stands in the content's way
    unworked_pager: str = ""  # a control that only a script or a form works
    withholds_original: bool = False  # its link to one takes a token or a consent
    actions: list[int] = field(default_factory=list)  # by `mark_of`; they are not among its links
    referrer_policy: str = ""
    link_policies: dict[str, str] = field(default_factory=dict)  # of single links, by URL

    @property
    def is_only_a_list(self) -> bool:
        """Whether it shows several pictures, and none but those of its dominant cluster."""
        return self.features.get("list_length", 0) >= self.features.get("content_pictures", 0) > 1

    def to_dict(self) -> dict[str, Any]:
        """Return the summary as values that JSON can hold."""
        return _fields_of(self) | {
            "template": sorted(self.template),
            "links": list(map(_fields_of, self.links)),
            "pictures": list(map(_fields_of, self.pictures)),
        }

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "PageSummary":
        """Make a summary from what `to_dict` gave."""
        summary = cls(**values)
        summary.template = frozenset(summary.template)
        summary.signature = tuple(summary.signature)
        summary.links = [Link(**link) for link in values["links"]]
        summary.pictures = [Picture(**picture) for picture in values["pictures"]]
        for picture in summary.pictures:
            picture.variants = [Variant(*variant) for variant in picture.variants]
            picture.shown_size = picture.shown_size[0], picture.shown_size[1]
        return summary


def _fields_of(value: Link | Picture | PageSummary) -> dict[str, Any]:
    return {name: getattr(value, name) for name in value.__slots__}
