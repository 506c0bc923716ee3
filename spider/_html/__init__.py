"""The self-contained HTML pages that we write. Templates escape everything that they are given."""

import base64
import hashlib
import io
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


def render(template: str, **values: object) -> bytes:
    """Return a filled template.

    It is encoded piece by piece, as a sheet of thousands would take much more room in strings.
    """
    script = "".join((files(__name__) / name).read_text("utf-8") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    html = io.BytesIO()
    for piece in compiled(template).generate(values, script=script, script_digest=digest):
        html.write(piece.encode())
    return html.getvalue()
