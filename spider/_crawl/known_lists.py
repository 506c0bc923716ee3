"""Where GALLERY_UPDATE may stop reading a list, as the store has the rest."""

from collections.abc import Iterator, Sequence

from .._decide.rules import TOO_OLD
from .._page.series import counts_down
from .._storage import notes
from .._storage.entry import PENDING, READ, Entry
from .._storage.ledger import Ledger
from .._storage.names import place_of
from .known import file_under_first_urls
from .limits import Limits


class KnownLists:
    """Knows which lists earlier runs have finished, so it is made before this run enters any."""

    def __init__(self, ledger: Ledger, limits: Limits) -> None:
        self._ledger = ledger
        self._unfinished = set(_unfinished_folders(ledger, limits))

    def is_up_to_date(self, targets: Sequence[Entry], is_backward: bool) -> bool:
        """Return True if an update may stop here: the newest come first, and the last is known."""
        if not targets or targets[0].folder in self._unfinished:
            return False
        ledger = self._ledger
        targets = file_under_first_urls(ledger, targets)
        known = [entry is not None for entry in ledger.get([entry.key for entry in targets])]
        if is_backward:
            return all(known)
        first = targets[0]
        note = notes.newest_first(first.folder)
        follows_known = known[-1] or (
            first.page == first.gallery and ledger.take_positions(first.folder, 0) > 1
        )
        if follows_known and not known[0] and known == sorted(known):  # the new ones stand first
            ledger.set_note(note, "1")
        return known[-1] and (bool(ledger.note(note)) or counts_down([t.url for t in targets]))


def _unfinished_folders(ledger: Ledger, limits: Limits) -> Iterator[str]:
    """Yield the folders of the lists that an update has to read to their ends."""
    for entry in ledger.entries():
        if entry.is_index and entry.outcome.status != READ:
            yield entry.folder
        elif entry.outcome.status == PENDING:
            yield place_of(entry)
        elif entry.outcome.reason == TOO_OLD and not limits.is_too_old(entry.date):
            yield entry.folder
