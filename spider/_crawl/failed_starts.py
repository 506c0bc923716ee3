"""The start URLs that failed: named in the closing lines, and listed for `-i` to read back."""

from collections.abc import Iterable

from .._storage.entry import FAILED, LISTED, PENDING, STORED, Entry
from .._storage.store import OWN_FOLDER, Store
from .._text_files import decoded
from .._url_lists import as_list
from . import reasons
from .frontier import Frontier
from .starts import root_of

FAILED_LIST = f"{OWN_FOLDER}/failed.txt"


def report_failed_starts(frontier: Frontier, entries: Iterable[Entry], urls: list[str]) -> None:
    """Tell the summary which start URLs have failed, and bring the store's list up to date."""
    by_root, store, summary = _outcomes(entries), frontier.store, frontier.summary
    roots = {url: root_of(frontier.ledger, url) for url in urls}
    ended = {url: by_root[root] for url, root in roots.items() if root in by_root}
    failed = {url: reason for url, reason in ended.items() if reason}
    if failed and len(urls) > 1:
        summary.on_the_starts = [f"{len(failed)} of {len(urls)} start URLs failed:"]
        summary.on_the_starts += [f"  {url} ({reason})" for url, reason in failed.items()]
        if store and not store.is_remote:
            summary.on_the_starts.append(f"To try again, pass -i {store.location}/{FAILED_LIST}")
    if store and not summary.fatal:
        _write_list(store, list(failed), ended.keys())


def _outcomes(entries: Iterable[Entry]) -> dict[str, str]:
    """Return why each gallery whose start has ended has failed, or "" if it has not."""
    outcomes: dict[str, str] = {}
    with_failures, with_pictures = set(), set()
    for entry in entries:
        status = entry.outcome.status
        if entry.is_start and status != PENDING:
            outcomes[entry.root] = entry.outcome.reason if status == FAILED else ""
        if status == FAILED:
            with_failures.add(entry.root)
        elif status in (STORED, LISTED):
            with_pictures.add(entry.root)
    for root in (with_failures - with_pictures) & outcomes.keys():
        outcomes[root] = outcomes[root] or reasons.NOTHING_TO_BE_HAD
    return outcomes


def _write_list(store: Store, failed: list[str], ended: Iterable[str]) -> None:
    """Write the list. What other commands have left in it stays, and an empty one goes."""
    before: list[str] = []
    if is_there := store.size_of(FAILED_LIST) is not None:
        with store.open(FAILED_LIST) as file:
            lines = decoded(file.read(), FAILED_LIST, errors="replace").splitlines()
        before = [url for line in lines if (url := line.strip().strip('"'))]
    tried = set(ended)
    if urls := [url for url in before if url not in tried] + failed:
        store.write(FAILED_LIST, as_list(urls).encode(), "text/plain; charset=utf-8")
    elif is_there:
        store.delete(FAILED_LIST)
