"""Telling a model how to read the layout in use. The other prompts describe the default one."""

from gkg_mcp.assets import Prompts
from gkg_mcp.response.goon.layouts import DEFAULT_LAYOUT


def layout_note(layout: str, prompts: Prompts) -> str:
    """A paragraph to add to a text that explains results."""
    return "" if layout == DEFAULT_LAYOUT else "\n\n" + prompts.read(f"layouts/{layout}")
