"""The console that the commands print on."""

from rich.console import Console


def text_console(stderr: bool = False) -> Console:
    """One on which a page's text stays text: no markup, emoji codes or highlighting."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
