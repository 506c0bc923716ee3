"""The self-contained HTML pages that we write. Templates escape everything that they are given."""

import base64
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from .._plurals import counted

if TYPE_CHECKING:
    from jinja2 import Template

_SCRIPTS = ("viewer.js", "corrections.js")


@cache
def compiled(template: str) -> "Template":
    from jinja2 import Environment, FunctionLoader, StrictUndefined

    environment = Environment(
        loader=FunctionLoader(lambda name: (files(__name__) / name).read_text("utf-8")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["counted"] = counted
    environment.tests["web_address"] = lambda url: url.startswith(("http://", "https://"))
    environment.get_template("base.html")
    return environment.get_template(template)


def render(template: str, **values: object) -> Iterator[bytes]:
    """Yield a filled template piece by piece."""
    script = "".join((files(__name__) / name).read_text("utf-8") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    for piece in compiled(template).generate(values, script=script, script_digest=digest):
        yield piece.encode()
