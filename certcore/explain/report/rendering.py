"""Filling in the templates. Everything that they are given is escaped."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from certcore.explain.report.labels import first, worded
from certcore.explain.report.links import link_count
from certcore.explain.sentences import is_everyone
from certcore.support.errors import printable
from certcore.support.plurals import counted


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("certcore.explain.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        counted=counted,
        some=first,
        number="{:,}".format,
        link_count=link_count,
        shown=printable,
        worded=worded,
    )
    environment.globals.update(is_everyone=is_everyone)
    return environment


def render(template: str, **content: object) -> str:
    """The text of one template."""
    return _environment().get_template(template).render(content)
