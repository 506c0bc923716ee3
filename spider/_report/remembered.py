"""The corrections that a store remembers."""

import json
from dataclasses import asdict

from .._decide.corrections import Correction, Corrections, Scope
from .._storage import notes
from .._storage.ledger import Ledger


def corrections_in(ledger: Ledger, start_url: str) -> Corrections:
    """Return all the corrections that a gallery has had."""
    made = json.loads(ledger.note(notes.corrections(start_url)) or "[]")
    corrections = (Correction(**each | {"scope": Scope(**each["scope"])}) for each in made)
    return Corrections(start_url, corrections, ledger.note(notes.seen(start_url)).split())


def remember(ledger: Ledger, corrections: Corrections) -> None:
    """Keep a gallery's corrections, for good before any file is moved by them."""
    made = [asdict(each) for each in corrections.made]
    ledger.set_note(notes.corrections(corrections.start_url), json.dumps(made))
    ledger.set_note(notes.seen(corrections.start_url), " ".join(sorted(corrections.seen)))
    ledger.put([])
