"""Writing a name or a value into Cypher, so that it is read back as it was."""

import json


def quoted_name(name: str) -> str:
    """A label, a relationship type or a property, in backticks if it needs them."""
    return name if name.isascii() and name.isidentifier() else f"`{name.replace('`', '``')}`"


def quoted_text(text: str) -> str:
    """Cypher's escapes include those of JSON."""
    return json.dumps(text, ensure_ascii=False)
