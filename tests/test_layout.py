"""The source tree stays small enough, folder by folder, to be read at a glance."""

from collections import Counter
from pathlib import Path

SOURCE = Path(__file__).parents[1] / "src"


def test_no_folder_holds_more_than_20_modules():
    modules = Counter(path.parent.relative_to(SOURCE) for path in SOURCE.rglob("*.py"))
    assert modules
    assert {str(folder): count for folder, count in modules.items() if count > 20} == {}
