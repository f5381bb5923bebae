"""A document as one web page that needs no other file, no network and no script."""

import base64
import functools
from pathlib import Path

import jinja2

from . import style
from .content.blocks import Chart, Document
from .text import printable


def html_page(document: Document) -> bytes:
    return _template().render(document=document, style=style).lstrip().encode()


def _data_address(chart: Chart) -> str:
    media_type, content = chart.drawing.embedded
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


@functools.cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["data_address"] = _data_address
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template("report.html")
