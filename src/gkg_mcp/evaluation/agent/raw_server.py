"""The server with its results in RAW, as the eval's baseline. `serve` has no way to this.

Run as `python -m gkg_mcp.evaluation.agent.raw_server [PROMPTS]`, with the settings in `GKG_*`.
"""

import sys
from pathlib import Path

from gkg_mcp.assets import Prompts
from gkg_mcp.server.app import build_server
from gkg_mcp.server.stdio import serve_stdio
from gkg_mcp.settings import load_settings


class RawPrompts(Prompts):
    """Texts that explained GOON would handicap the baseline, so they explain RAW."""

    def read(self, name: str) -> str:
        text = super().read(name)
        if name not in ("server/instructions", "topics/output"):
            return text
        raw = super().read("evals/agent_raw_results")
        paragraphs = (
            raw if "GOON" in one or "@nodes" in one else one for one in text.split("\n\n")
        )
        return "\n\n".join(dict.fromkeys(paragraphs))


if __name__ == "__main__":
    settings = load_settings()
    prompts = RawPrompts(Path(sys.argv[1]) if sys.argv[1:] else None)
    serve_stdio(build_server([settings.graph], settings, prompts=prompts, format="raw"))
