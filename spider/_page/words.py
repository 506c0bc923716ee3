"""Every word that a page's features are told by.

`terms` are matched against the whole words of class names, attribute names and URLs, as
`words_of` splits them. `phrases` are matched against text that people read.
"""

import re
from functools import lru_cache

from .outline import words_of


def terms(text: str) -> frozenset[str]:
    return frozenset(text.split())


def phrases(spaced: str, unspaced: str = "(?!)") -> re.Pattern[str]:
    """Compile alternatives as whole words, and those of scripts that have no spaces."""
    return re.compile(rf"(?<!\w)(?:{spaced})(?!\w)|{unspaced}", re.I)


@lru_cache(maxsize=4096)
def _words_in(text: str) -> frozenset[str]:
    return frozenset(words_of(text))


def has(vocabulary: frozenset[str], text: str) -> bool:
    return not vocabulary.isdisjoint(_words_in(text[:2000]))


# The parts of a page

MENU = terms(
    "nav navi navbar navigation menu menubar submenu megamenu mainmenu topmenu mainnav topnav"
    " subnav breadcrumb breadcrumbs crumbs dropdown toolbar tabs social share sharing language"
    " languages filter filters facet facets sort sorter calendar toc drawer offcanvas flyout"
)
HEADER = terms("header masthead topbar logo")
FOOTER = terms("footer foot contentinfo colophon copyright")
SIDE = terms(
    "aside sidebar side sidebox sidebars secondary complementary widget widgets related"
    " similar recommended recommendations popular recent trending upsell crosssell blogroll"
    " tagcloud cloud leftcol rightcol rail filmstrip"
)
AD = terms(
    "ad ads adv advert adverts advertisement advertising sponsor sponsors sponsored promo"
    " banner banners partner partners"
)
PAGER = terms(
    "pager pagination paginator paginate paging pagenav pagenavi pagelinks pages"
    " next prev previous prevnext"
)
SLIDER = terms("slider carousel slideshow ticker featured")
BYLINE = terms(
    "meta author byline tag tags category categories cat date time user username avatar"
    " poster lastpost lastposter starter reply more readmore btn button cart wishlist compare"
    " swatch swatches"
)
COMMENT = terms("comment comments commentlist pingback trackback")
ITEM = terms(
    "article figure post posts entry hentry item items product products thumb thumbs"
    " thumbnail thumbnails gallery photo photos album albums result results topic topics thread"
    " threads discussion card story news listing teaser portfolio lightbox tile"
)
TITLE = terms("title subject headline name permalink")
MAIN = terms("main content maincontent primary")
ALBUM = terms(
    "album albums alb alblink subalbum subalbums folder folders subfolders dir directory"
    " directories subgal subgallery subgalleries galleries catlink subcategory subcategories"
)
BREADCRUMBS = terms("breadcrumb breadcrumbs crumbs crumb trail")
CAPTION = terms("caption figcaption description desc legend")
CURRENT = terms("active current selected")
DISABLED = terms("disabled inactive hidden")
ARROWS = terms("next prev previous prevnext")
ONWARD = terms("next forward right")  # in an arrow's names

# "has-sidebar" describes the layout and "tag-menu" the subject, not the element itself.
DESCRIBING = ("has-", "no-", "with-", "without-", "is-", "tag-", "category-", "product_")
# A class that ends in one of these differs between the rows of one list.
STATES = terms(
    "odd even alt first last active current selected sticky new hot read unread clearfix"
    " cf portrait landscape"
)

# What the elements around a link or a picture may be called. Each kind is a feature.
SURROUNDINGS = {
    "menu": terms("nav navbar navigation menu submenu dropdown breadcrumb breadcrumbs"),
    "header": terms("header masthead topbar"),
    "footer": FOOTER,
    "sidebar": terms("aside sidebar widget"),
    "content": terms("main article content post entry message"),
    "gallery": terms(
        "gallery galleries galerie galeria portfolio grid masonry photo photos work works project"
        " projects lightbox fancybox figure comic attachment attachments"
    ),
    "album": ALBUM,
    "slider": terms("slider carousel slide slides swiper slideshow"),
    "hero": terms("hero banner cover jumbotron feature featured background bg parallax intro"),
    "logo": terms(
        "logo logos icon icons brand social share avatar author profile badge signature"
        " sponsor sponsors partner partners client clients team testimonial testimonials"
    ),
    "teaser": terms("related recent latest popular similar recommended random"),
    "pager": terms("pager pagination paging next prev previous"),
    "thumbnail": terms("thumb thumbs thumbnail thumbnails"),
    "taxonomy": terms("tag tags category categories filter filters meta"),
    "overlay": terms("modal popup overlay dialog hidden noscript template"),
}

# A page's type

LIST_TYPES = terms("collectionpage itemlist offercatalog searchresultspage imagegallery blog")
ARTICLE_TYPES = terms(
    "article newsarticle blogposting techarticle recipe howto discussionforumposting qapage"
)
LIST_FOLDERS = terms(
    "collection collections category categories c cat shop tag tags browse catalog department"
    " gallery galleries album albums search"
)
LIST_NAMES = LIST_FOLDERS | terms(
    "blog news articles posts stories archive archives index list all products events reviews"
    " recipes resources photos portfolio work projects jobs latest forum forums"
)
ITEM_FOLDERS = terms(
    "product products p dp item post article thread threads showthread viewtopic"
    " topic t questions docs"
)
ABOUT_NAMES = terms("about contact kontakt privacy impressum imprint terms bio cv login faq")
ITEM_CLASSES = terms("single singular pdp detail article thread")
SORTING = terms("sort sortby order orderby sorter sorting")

# Links

CATEGORIES = terms("category categories categoria categorie cat")
UTILITIES = CATEGORIES | terms(
    "tag tags tagged label labels author authors user u users member members"
    " profile login signin register account search share sharer feed rss cart"
    " wishlist compare checkout print reply newreply edit sort order orderby filter lang page paged"
    " about contact privacy terms help redirect tracking click ad ads out"
)
SELECTING = SORTING | terms("filter search q query tag tags keyword keywords")
ALBUM_URL = ALBUM | CATEGORIES | terms("gallery collection collections set sets")
PLAYERS = terms("embed player video")
WIDGET = terms("widget widgets")
ITEM_URL = terms("photo image img picture pic item view p pid file attachment detail media")
# Other views of an album, and what lies below one without being part of it.
VIEWS = terms(
    "slideshow download zip feed rss atom xml json print map comments comment calendar trackback"
    " embed amp exif metadata sizes small medium large full original upload"
)
DOCUMENTS = terms(
    "zip rar 7z gz tgz bz2 xz tar iso exe dmg pdf doc docx xls xlsx ppt pptx txt md csv log ini db"
    " gpx kml xmp xml json js css py ipynb mp3 wav flac ogg m4a md5 sha1 sha256 torrent nfo"
)
COUNT = re.compile(
    r"(?<![\w.,])(\d{1,3}(?:[,.]\d{3})+|\d{1,6})\s?(?:photo(?:graph)?s?|pictures?|images?|pics|files?"
    r"|items|fotos?|bilder|imágenes|immagini|фото\w*|枚|张|張)(?!\w)",
    re.I,
)
TOTAL = re.compile(
    r"(?:(?<!\d)\d{1,6}\s?(?:[-–]|to)\s?|[Ss]howing )"
    r"\d{1,6}\s(?:of|von|sur|de|di|из)\s(\d[\d,]{0,7})"
)
TEASER = phrases(
    r"random|latest|last (?:additions|uploads|added)|recent(?:ly)?|newest|popular|most \w+"
    r"|top rated|related|similar|recommended|trending|(?:other|more) (?:albums|galleries)"
    r"|you (?:may|might) also|more (?:from|like|by)"
    r"|see also|zuf[äa]ll\w*|neueste\w*|ähnliche\w*|aléatoires?|derni[eè]re?s|similaires"
    r"|aleatori[ao]s?|relacionad[ao]s|[úu]ltim[ao]s|случайн\w+|последн\w+|похож\w+",
    "随机|最新|相关|関連",
)
SAYS_UP = re.compile(
    r"\W*(?:(?:up|parent(?: \w+)?|index|overview|thumbnails"
    r"|all (?:photos|pictures|images)|übersicht)\W*$"
    r"|(?:back to|return to|zurück zu\w*|retour|volver)\b|返回|戻る)",
    re.I,
)
COMIC = terms("comic comics strip manga")
PUBLISHED = terms("published publish pubdate posted created")
UPDATED = terms("updated update modified edited")
CHAPTER = (  # before its number
    "chapter|chap|ch|episode|ep|issue|kapitel|folge|chapitre|épisode|cap[ií]tulo|capitolo|cap"
    "|episodio|episódio|hoofdstuk|rozdział|kapitola|bölüm|bab|chương|глава|розділ|الفصل|ตอนที่"
)
CHAPTER_BEHIND = r"[話话章回화]|\.? ?(?:kapitel|fejezet|bölüm|глава)"
# Names whose values change with each visit, while the item stays the same.
SESSION = terms(
    "sid s sess session sessid sessionid phpsessid jsessionid cfid cftoken token tok sig signature"
    " hmac policy credential auth nonce expires expiry exp amz goog se st ts timestamp"
    " ex validto validfrom deadline"
)
TRACKING = re.compile(
    r"(?:utm_\w+|(?:fb|g|d|ms|y)clid|igsh(?:id)?|mc_[ce]id|_ga|ref|ref_src|si|sid|\w*sess\w*id)=",
    re.I,
)
LANGUAGES = "ar|cs|da|de|el|en|es|fi|fr|he|hu|it|ja|ko|nl|no|pl|pt|ro|ru|sv|tr|uk|zh"
OWN_VIEWS = terms("all album albums gallery images index home media photos pictures show view")

# Pagers

COUNTERS = terms("p pg pn pag pagina seite strona sayfa sida start offset from skip limitstart pid")
PATH_COUNTERS = terms("page paged pagina seite strona sayfa pg p start")
NOT_COUNTERS = re.compile(r"size|per|limit$|count|_id$|pageid", re.I)
NEXT = phrases(
    r"next|older|forward|(?:load|show|view|see) more|more (?:results|posts|photos|pictures)"
    r"|weiter|vorw[äa]rts|vor|n[äa]chste\w?|[äa]ltere\w?|suivante?s?|anciens|siguientes?|antiguas"
    r"|pr[óo]xim[ao]s?|seguinte|seg[üu]ent|successiv[aoie]|avanti|prossim[ao]|volgende|verder|oudere?"
    r"|n[äæe]st[ae]|[äæe]ldre|seuraava\w*|j[äa]rgmine|nast[ęe]pn\w+|dalej|starsze|dal[šs][íi]"
    r"|[ďd]al[šs]\w+|star[šs][íi]|n[áa]sleduj\w+|naslednja|sl[ji]*ede[ćc]\w|k[öo]vetkez[őo]|tov[áa]bb"
    r"|urm[ăa]to\w+|[îi]nainte|sonraki|[iİ]leri|kitas|n[āa]kam\w+|berikut\w*|selanjutnya|seterusnya"
    r"|ti[ếe]p|sau|susunod|след\w*|дал(?:ее|ьше|і)|впер[её]д|наступн\w+|напред|επ[όο]μεν\w+"
    r"|הבא|التالي\w?|بعدی?",
    r"下一?[页頁张張]|后一?页|後頁|次[のへペ]|^次\W*$|다음|ถัดไป|ต่อไป|अगल|পরবর্তী",
)
# The browser's script reads this too, so it keeps to what both kinds of expression share.
LOAD_MORE_LABELS = (
    r"(?:load|show|view|see) more(?: (?:photos|pictures|images|items|results|posts))?"
    r"|more (?:photos|pictures|images)|mehr (?:laden|anzeigen)|(?:voir|charger|afficher) plus"
    r"|(?:ver|cargar|mostrar) m[áa]s|показать ещ[её]|加载更多|もっと見る"
)
CONSENT = phrases(
    r"yes|ok|agree|accept|allow|confirm|enter|continue|proceed|i(?: am|'m)|adult|nsfw"
    r"|(?:over|under|über|ab) (?:18|21)|(?:18|21)(?= ?\+| or| years)"
    r"|ja|oui|s[íi]m?|tak|да|akzeptieren|j'accepte|accepter|aceptar|acepto|aceitar|accetto",
    "はい|同意|동의",
)
MORE = phrases("more|mehr|plus|más|ещ[её]")
LOAD_MORE = phrases(LOAD_MORE_LABELS)
PAGE = phrases(r"page|seite|p[áa]gina|strona|sayfa|sida|страница", r"^\W+|\W+$")
BACK = phrases(r"prev|previous|back|newer|first|zurück", r"^\W*[<‹«←]\W*$")
END = phrases(r"last|end|letzte|derni[eè]re?|[úu]ltim[ao]", r">\||»\||»»|末页|尾页")
OTHER_THING = phrases(
    r"post|article|story|entry|topic|thread|image|photo|picture|slide|album|gallery|project"
    r"|product|chapter|month|year|week|day|comments?|beitrag|artikel|thema|bild"
)
ARROW = re.compile(r"[>›→⟩〉▶►▸❯➔➜⇒⟶＞]|(»|>>|≫|››)")
FORWARD = terms("next nextpage nextlink nextpostslink older forward")
BACKWARD = re.compile(r"[|\[ ]*[<‹«←⟨◀◄❮⇐]")
ONWARD_NAMES = FORWARD | terms("right fwd last")
BACKWARD_NAMES = terms("prev previous back left first")
ARROW_NAMES = ONWARD_NAMES | BACKWARD_NAMES | terms("arrow nav button btn go page comic icon")
PREVIOUS = phrases(
    r"prev|previous|vorherige\w?|pr[ée]c[ée]dente?|anterior|vorige|poprzedni\w?|предыдущ\w+",
    "上一?[页頁]|前へ|이전",
)
BACK_ARROW = re.compile(r"[<‹←⟨◀◄❮⇐]")
SAYS_ALL = phrases(r"all|alle|tout|toutes|tous|tod[ao]s|tutt[ei]|все|more|mehr", "全部|すべて")
GALLERY = re.compile(
    r"photo|foto|gall?er|album|bild|pictur|pics|imag|screenshot|portfolio|comic|chapter|zdj[eę]ci"
    r"|kuva|képek|фото|галере|альбом|写真|相册|图片|사진",
    re.I,
)
SAYS_ORIGINAL = phrases(
    r"original\w*|full|download\w*|hi(?:gh)?[- ]?res\w*|herunterladen|vollbild|télécharger"
    r"|descargar|scarica|оригинал\w*|скачать",
    "原图|原寸|元の",
)
UTILITY = re.compile(
    r"about|[ck]onta[ck]t|privacy|terms|impress|log.?in|sign.?(?:in|up)|regist|search|cart|faq"
    r"|\b(?:cv|bio|links|help|feed|team|home|shop|store|news|blog)\b|resume|biograph|author|sponsor",
    re.I,
)
# What a link's text may speak of. Each kind is a feature.
LABELS = {
    "gallery": re.compile(
        rf"{GALLERY.pattern}|work|pro[jy]e|\bart\b|paint|draw|illustr|sketch|archiv", re.I
    ),
    "utility": UTILITY,
    "taxonomy": re.compile(r"\btags?\b|categor|sort|\border|\blang", re.I),
    "more": phrases(rf"{SAYS_ALL.pattern}|view|see|read|details?"),
    "start": phrases("first|begin\\w*|start|enter|continue|proceed"),
    "end": phrases("last|latest|newest|end"),
    "original": SAYS_ORIGINAL,
    "other_view": phrases("slide ?show|print|map|calendar|comments?|small|medium|large"),
}
POINTERS = terms("arrow angle chevron caret")

# Pictures

MADE_BY_SLIDERS = terms("clone cloned duplicate")
AVATARS = terms("avatar avatars gravatar")
BRANDING = AVATARS | terms("logo logos banner header masthead placeholder ad ads advert")
ORNAMENTS = BRANDING | terms(
    "icon icons favicon sprite spacer blank pixel button buttons btn badge badges emoji"
    " smiley smilie smilies spinner loading loader captcha arrow rss counter fullscreen next prev"
    " previous share social swatch flag flags rating stars"
)
THEME_FOLDERS = terms("theme themes skins templates icons emoji smilies logos ads")
SUBJECT = terms(
    "main photo picture full fullsize large big zoom hero detail slide comic artwork wallpaper"
    " attachment current viewer original"
)
PICTURE_KEYS = terms("image images img photo picture pic thumb thumbnail original full large big")
LAZY = terms("src lazy lazyload lazysrc image img url echo original bg background thumb")
OTHER_PICTURE = terms("placeholder fallback error hover rollover blur lqip alt share pin")
ORIGINAL = terms(
    "download original originals orig full fullsize fullres hires master raw max file o"
)
DOWNLOAD = terms("download original originals orig")
LINK = terms("href link url target popup")
LARGE = terms("large larger big zoom high hi hd huge xl xxl xlarge xxlarge lg")
THUMBNAIL = terms("thumb thumbs thumbnail thumbnails tn th mini tiny")
SMALL = THUMBNAIL | terms(
    "small sm medium med md preview previews sample samples normal resized sized scaled low square"
)
SIZES = SMALL | LARGE | terms("full orig original originals slide slides web hires")
RESIZING = terms(
    "w h width height mw mh maxwidth maxheight size resize fit crop q quality dpr format fm auto"
    " scale thumb thumbnail zoom strip tok sharp"
)
WHICH_PICTURE = terms("id ts time timestamp date frame page")  # in a query
# Folders that are followed by a style's name, or by a number of pixels.
STYLE_FOLDERS = terms("styles imagecache cache presets derivatives size sizes transform transforms")
MEASURE_FOLDERS = terms("w h q width height max fit crop resize resized thumb thumbs thumbnail")
BASE = terms("base baseurl root prefix path dir folder cdn")
NOT_CONTENT = terms("author user owner publisher brand related recommended settings")
TITLE_KEYS = ("title", "name", "label", "alt", "caption")
SAYS_LARGER = phrases("larger?|bigger|enlarge|zoom")
PAGE_SIZES = ("small", "medium", "large", "x-large", "huge", "full", "full size", "original")
FILE_DATA = re.compile(r"\d ?[x×] ?\d|\d ?[kmg]i?b\b", re.I)
VIEW_COUNT = re.compile(r"\d (?:visits?|views?|hits?)\b", re.I)
GALLERY_BOXES = terms("gallery galerie galeria grid masonry photos pictures images album portfolio")
BOXES = terms("container wrapper wrap root list content area")
OVERLAYS = terms("modal lightbox overlay popup dialog hidden")
# Where a page that is an empty shell keeps its list, by convention.
DATA_FILES = ("data.json", "gallery.json", "photos.json", "images.json", "index.json")
PLACEHOLDER = terms(
    "removed deleted expired hotlink hotlinking hotlinks unavailable missing notfound denied"
)

# Pages that stand in the way

SIGN_IN = phrases(
    r"(?:log|sign)[ _-]?(?:in|on)|anmelden|einloggen|connexion|se connecter|iniciar sesión"
    r"|iniciar sessão|accedi|inloggen|logga in|logg inn|log ind|kirjaudu|zaloguj|p[řr]ihlásit"
    r"|bejelentkezés|autentificare|giriş yap|đăng nhập|войти|увійти|σύνδεση",
    "登录|登入|ログイン|로그인|เข้าสู่ระบบ",
)
OBSTACLES = {
    "a login page": re.compile(rf"{SIGN_IN.pattern}|\b(?:password|members only)\b", re.I),
    "a challenge page": phrases(
        r"captcha|just a moment|checking your browser|(?:are|you're|not) (?:a )?(?:human|robot|bot)"
        r"|attention required|security check|access denied|unusual traffic"
    ),
    "a consent page": phrases(
        r"consent|before you continue|accept (?:all |our |the )?(?:cookies|terms)"
        r"|content warning|we (?:use cookies|value your privacy)"
    ),
    "a quota page": phrases(
        r"quota|allowance|too many requests|rate limit\w*|limit (?:\w+ ){0,2}(?:exceeded|reached)"
        r"|(?:exceeded|reached) (?:\w+ ){0,4}limits?|(?:try again|come back) (?:later|tomorrow)"
        r"|temporarily (?:unavailable|blocked|banned)|maintenance"
    ),
}
