"""The pages of docs/ as HTML, so that the page can link to them with no network."""

import functools
import html
import re
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "docs"
MERGED = {
    **dict.fromkeys(("recordings.md", "stopwatch.md", "tables.md"), "inputs.md"),
    **dict.fromkeys(("planning.md", "python.md"), "commands.md"),
    "instruments.md": "method.md",
    "phone.md": "review-page.md",
    "rulers.md": "scale.md",
}
"""Where the pages of earlier releases now stand, so that their addresses keep answering."""
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · viscotrack</title>
<link rel="icon" href="../static/icon.svg">
<link rel="stylesheet" href="../static/palette.css">
<link rel="stylesheet" href="../static/styles/manual.css">
</head>
<body><main>{body}</main><nav aria-label="The manual"><ul>{contents}</ul></nav></body>
</html>
"""


@functools.cache
def titles() -> dict[str, str]:
    """Each page's title, by its file's name."""
    texts = {file.name: file.read_text("utf-8") for file in sorted(FOLDER.glob("*.md"))}
    return {name: text.partition("\n")[0].lstrip("# ") for name, text in texts.items()}


@functools.cache
def page(name: str) -> str:
    """Headings get the anchors that GitHub gives them. A key or a code that heads a row is one too.

    So `setup.md#ball.diameter` and `findings.md#near-wall` lead to their rows.
    """
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((FOLDER / name).read_text("utf-8"))
    for before, opening, content in zip(tokens, tokens[1:], tokens[2:], strict=False):
        opening.attrs.pop("style", None)  # The content security policy allows none.
        if opening.type == "heading_open":
            words = re.sub(r"[^\w\- ]", "", content.content.lower())
            opening.attrSet("id", words.replace(" ", "-"))
        elif (before.type, opening.type) == ("tr_open", "td_open"):
            for part in content.children or ():
                if part.type == "code_inline":
                    part.attrSet("id", part.content)
    for part in (part for token in tokens for part in token.children or ()):
        if str(part.attrs.get("href")).startswith("../"):  # Only docs/ is installed.
            del part.attrs["href"]
    contents = (
        f'<li><a href="{each}">{html.escape(title)}</a></li>' for each, title in titles().items()
    )
    return _PAGE.format(
        title=html.escape(titles()[name]),
        body=markdown.renderer.render(tokens, markdown.options, {}),
        contents="".join(contents),
    )
