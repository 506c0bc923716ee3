"""The console that the commands print on."""

from rich.console import Console


def text_console(stderr: bool = False) -> Console:
    """Return a console on which a page's text stays text: no markup, emoji or highlighting."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
