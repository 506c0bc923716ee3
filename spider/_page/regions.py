"""What markup calls each part of a page, in words that sites have in common."""

MENU, HEADER, FOOTER, SIDE, AD, PAGER, SLIDER, BYLINE, COMMENT, ITEM, TITLE, MAIN = (
    1 << bit for bit in range(12)
)
CHROME = MENU | HEADER | FOOTER | SIDE | AD
PERIPHERY = CHROME | SLIDER | PAGER | COMMENT

_WORDS = {
    MENU: "nav navi navbar navigation menu menubar submenu megamenu mainmenu topmenu mainnav topnav"
    " subnav breadcrumb breadcrumbs crumbs dropdown toolbar tabs social share sharing language"
    " languages filter filters facet facets sort sorter calendar toc",
    HEADER: "header masthead topbar logo",
    FOOTER: "footer foot contentinfo colophon copyright",
    SIDE: "aside sidebar side sidebox sidebars secondary complementary widget widgets related"
    " similar recommended recommendations popular recent trending upsell crosssell blogroll"
    " tagcloud cloud leftcol rightcol rail filmstrip",
    AD: "ad ads adv advert adverts advertisement advertising sponsor sponsors sponsored promo"
    " banner banners partner partners",
    PAGER: "pager pagination paginator paginate paging pagenav pagenavi pagelinks pages"
    " next prev previous prevnext",
    SLIDER: "slider carousel slideshow ticker featured",
    BYLINE: "meta author byline tag tags category categories cat date time user username avatar"
    " poster lastpost lastposter starter reply more readmore btn button cart wishlist compare",
    COMMENT: "comment comments commentlist pingback trackback",
    ITEM: "article figure post posts entry hentry item items product products thumb thumbs"
    " thumbnail thumbnails gallery photo photos album albums result results topic topics thread"
    " threads discussion card story news listing teaser portfolio lightbox tile",
    TITLE: "title subject headline name permalink",
    MAIN: "main content maincontent primary",
}
OF_WORD = {word: region for region, words in _WORDS.items() for word in words.split()}
OF_TAG = {
    **{tag: OF_WORD[tag] for tag in ("nav", "header", "footer", "aside", "article", "figure")},
    **{f"h{level}": TITLE for level in range(1, 7)},
    "main": MAIN,
    "time": BYLINE,
}

# "has-sidebar" describes the layout and "tag-menu" the subject, not the element itself.
DESCRIBING = ("has-", "no-", "with-", "without-", "is-", "tag-", "category-", "product_")

# A class that ends in one of these differs between the rows of one list.
STATES = frozenset(
    (
        "odd even alt first last active current selected sticky new hot read unread clearfix"
        " cf portrait landscape"
    ).split()
)
