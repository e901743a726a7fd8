import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.server.prompt_overrides import checked_prompts


def test_a_misplaced_file_is_told_where_it_belongs(tmp_path, caplog):
    (tmp_path / "get_schema.md").write_text("Misplaced.")
    (tmp_path / "goon_guide.md").write_text("In place.")
    assert checked_prompts(tmp_path).read("goon_guide") == "In place."
    [warning] = caplog.messages
    assert warning.endswith("Did you mean tools/get_schema.md?")


def test_a_file_that_is_not_utf8_is_refused_by_name(tmp_path):
    (tmp_path / "goon_guide.md").write_text("Café", encoding="cp1252")
    with pytest.raises(GkgError, match=r"goon_guide\.md: This is not UTF-8"):
        checked_prompts(tmp_path)
