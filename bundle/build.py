"""`make bundle`: pack the manifest, the entry point and a wheel into dist/gkg-mcp.mcpb."""

import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from uv import find_uv_bin

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUNDLE = ROOT / "dist" / "gkg-mcp.mcpb"

# The host installs this project with its own uv. There is no lock file, since one would name the
# package index of whoever built the bundle.
PROJECT = """\
[project]
name = "gkg-mcp-bundle"
version = "{version}"
requires-python = "{requires-python}"
dependencies = ["gkg-mcp"]

[tool.uv.sources]
gkg-mcp = {{ path = "{wheel}" }}
"""


def pack(wheel: Path, bundle: Path) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    bundle.parent.mkdir(exist_ok=True)
    with ZipFile(bundle, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in HERE / "manifest.json", HERE / "serve.py", ROOT / "LICENSE", wheel:
            archive.write(file, file.name)
        archive.writestr("pyproject.toml", PROJECT.format(**project, wheel=wheel.name))


def main() -> None:
    with TemporaryDirectory() as scratch:
        build = [find_uv_bin(), "build", "--quiet", "--wheel", "--python", sys.executable]
        subprocess.run([*build, "--out-dir", scratch, ROOT], check=True)
        pack(next(Path(scratch).glob("*.whl")), BUNDLE)
    print(f"Built {BUNDLE}")


if __name__ == "__main__":
    main()
