"""Building HTML and SVG so that text is escaped unless it is itself an element."""

from html import escape

from gkg_mcp.evaluation.report.document import printable


class Markup(str):
    """Text that is already HTML."""


def element(name: str, /, *children: str, **attributes: str | float | None) -> Markup:
    """`class_` is written `class`, and `aria_label` `aria-label`. None leaves an attribute out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    content = "".join(it if isinstance(it, Markup) else escape(printable(it)) for it in children)
    return Markup(f"<{name}{written}>{content}</{name}>")


def _attribute(value: str | float) -> str:
    return escape(printable(value)) if isinstance(value, str) else f"{round(value, 1):g}"
