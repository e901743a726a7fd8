"""The `<name>_len` that stands beside a value that was cut short, and says how long it was."""

from collections.abc import Container, Mapping

ELLIPSIS = "..."


def free_length_name(name: str, taken: Container[str]) -> str:
    """`<name>_len`, with a `_` added for each real property that has the name already."""
    length_name = f"{name}_len"
    while length_name in taken:
        length_name += "_"
    return length_name


def find_length_name(name: str, values: Mapping[str, object]) -> str | None:
    """Where the full length of `values[name]` stands, if that value was cut short."""
    if f"{name}_len" not in values:
        return None
    length_name = free_length_name(name, values)[:-1]
    value, length = values.get(name), values[length_name]
    if not isinstance(value, (str, list, tuple)) or type(length) is not int:
        return None
    looks_cut = not isinstance(value, str) or value.endswith(ELLIPSIS)
    # A list's length counts its items, so it may be less than that of the list's text.
    is_list_text = isinstance(value, str) and value.startswith("[") and length != len(value)
    return length_name if looks_cut and (length > len(value) or is_list_text) else None
