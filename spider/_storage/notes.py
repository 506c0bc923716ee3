"""The names under which the ledger keeps what a crawl has learnt."""

from .._page.links import without_session
from .entry import Entry

MIGRATED = "from format"
BEST_SOURCES, LISTING, PREDICTED = "slots ", "listing ", "predicted "
LEFT = "left "
GALLERIES_INDEXED = "galleries indexed"


def file(root: str, checksum: str) -> str:
    """Name the note that holds the path of a gallery's file with this content."""
    return f"file {root} {checksum}"


def path(name: str) -> str:
    """Name the note that holds the key of the entry that has this name, on a file system that
    ignores case too.
    """
    return f"path {name.casefold()}"


def link(entry: Entry) -> str:
    """Name the note that holds the first URL of a link that changes with each visit; "" for any
    other link.
    """
    lasting = without_session(entry.url)
    if lasting == entry.url:
        return ""
    # With no id left, the token may be the item's name, and only the thumbnail can tell.
    has_id = any(map(str.isdigit, lasting.rpartition("/")[2]))
    return f"link {entry.folder} {lasting} {'' if has_id else without_session(entry.thumbnail)}"


def best_sources(entry: Entry) -> str:
    return f"{BEST_SOURCES}{entry.site} {entry.template}"


def spared(entry: Entry) -> str:
    """Name the note that holds the sources that a picture was not asked for.

    Without it, any may have been.
    """
    return f"spared {entry.key}"


def notice(checksum: str) -> str:
    return f"notice {checksum}"


def newest_first(folder: str) -> str:
    return f"newest first {folder}"


def shared(name: str) -> str:
    """Name the note that is there if several entries point to a file."""
    return f"shared {name}"


def probe(root: str, kind: str, url: str) -> str:
    """Name the note that holds what a probe has shown: a page's summary, a file's measurements, or
    that it is gone.
    """
    return f"probe {root} {kind} {url}"


def item_pages(entry: Entry) -> str:
    """Name the note that holds what the pages of a settled group of items have in common."""
    return f"item pages {entry.root} {entry.template}"


def addresses(root: str) -> str:
    return f"addresses {root}"


def login_refused(root: str) -> str:
    """Name the note that says that a gallery may hold a guest's copies, for a member's."""
    return f"login refused {root}"


def gallery_at(spelling: str) -> str:
    """Name the note that holds the first start URL that has led to a page."""
    return f"gallery at {spelling}"


def same_gallery(url: str) -> str:
    """Name the note that holds the start URL under which another one's gallery is kept."""
    return f"same gallery {url}"


def listing(folder: str, page: str) -> str:
    """Name the note that holds the targets of a page in order, those that stand elsewhere too
    included.
    """
    return f"{LISTING}{folder} {page}"


def made(name: str) -> str:
    """Name the note that holds the path and the checksums of a link or an archive."""
    return f"made {name}"


def rewrite(entry: Entry, kind_of_link: object) -> str:
    """Name the note that holds how a kind of list makes its originals' URLs."""
    return f"rewrite {entry.root} {entry.album_depth} {entry.template} {kind_of_link}"


def witness(entry: Entry) -> str:
    """Name the note that holds the rewrite that this item's page is being read for."""
    return f"witness {entry.key}"


def predicted(entry: Entry) -> str:
    """Name the note that holds the rewrite by which this item's page was skipped."""
    return PREDICTED + entry.key


def archive(folder: str) -> str:
    """Return the name by which `made` knows an album's archive."""
    return f"archive {folder}"


def title(folder: str) -> str:
    """Name the note that holds the first title of a start page that is an album."""
    return f"title {folder}"


def album_name(path: str) -> str:
    """Name the note that holds the usual folder of the album that a template has given a path."""
    return f"album name {path.casefold()}"


def albums_named(template: str) -> str:
    """Name the note that is there once the stored albums have their names under a template."""
    return f"albums named {template}"


def ways(key: str) -> str:
    """Name the note that holds the pages and the groups through which an entry was found."""
    return f"ways {key}"


def taken(root: str, id: str) -> str:
    """Name the note that describes a page or a group that was taken."""
    return f"taken {root} {id}"


def left(key: str) -> str:
    """Name the note that holds what the walk from an entry has left."""
    return LEFT + key


def seen(start_url: str) -> str:
    """Return the name of the ids that were left when a gallery was last corrected."""
    return f"seen {start_url}"


def corrections(root: str) -> str:
    return f"corrections {root}"


def command(root: str) -> str:
    """Name the note that holds the command of a gallery's latest crawl."""
    return f"command {root}"


def awaits_command(root: str, path: str) -> str:
    """Name the note that is there from when a file is stored until GALLERY_EXEC has run for it."""
    return f"awaits command {root} {path}"


def dropped(path: str) -> str:
    """Name the note that holds the place of a file that is dropped."""
    return f"dropped {path}"
