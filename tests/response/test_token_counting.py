import os
import subprocess
import sys

import pytest
import tiktoken

from gkg_mcp.response.token_counting import budget_used, count_tokens, fits
from tests.response.test_goldens import GOLDENS


def test_counts_are_those_of_tiktoken(monkeypatch):
    monkeypatch.setenv("TIKTOKEN_CACHE_DIR", "")
    reference = tiktoken.get_encoding("cl100k_base_offline")
    for text in [
        "",
        "<|endoftext|>",
        "I'LL  go \r\n 東京 ",
        *(g["goon"] for g in GOLDENS.values()),
    ]:
        assert count_tokens(text) == len(reference.encode(text, disallowed_special=()))


def test_a_text_must_fit_in_both_tokens_and_bytes():
    assert fits("a b c", 3)
    assert not fits("a b c", 2)
    assert count_tokens(" information") == 1
    assert not fits(" information", 2)


@pytest.mark.parametrize(
    "text", ["a", "a b c", " information" * 3, "東京 " * 5, "ab " * 2000], ids=len
)
def test_a_text_uses_no_more_than_the_budget_just_if_it_fits(text):
    for budget in (1, 2, 3, 7, 8, 14, 15, 20, 35, 1199, 2000, 2001, 6000):
        assert (budget_used(text, budget) <= budget) == fits(text, budget)


def test_the_tokenizer_is_loaded_only_when_needed_and_writes_no_cache(tmp_path):
    script = (
        "import sys; from gkg_mcp.response.token_counting import fits\n"
        "assert fits('abc', 3) and not fits('a' * 16, 3) and 'tiktoken' not in sys.modules\n"
        "assert fits('a b c', 3)"
    )
    environment = os.environ | {"TIKTOKEN_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)
    assert not list(tmp_path.iterdir())
