"""The self-contained HTML pages that we write. Templates escape everything that they are given."""

from importlib.resources import files


def render(template: str, **values: object) -> str:
    from jinja2 import Environment, FunctionLoader, StrictUndefined

    environment = Environment(
        loader=FunctionLoader(lambda name: (files(__name__) / name).read_text("utf-8")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["web_address"] = lambda url: url.startswith(("http://", "https://"))
    return environment.get_template(template).render(values)
