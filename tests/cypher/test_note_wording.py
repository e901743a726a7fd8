from hypothesis import given
from hypothesis import strategies as st

from gkg_mcp.pipeline.relational.notes import wording
from gkg_mcp.response.token_counting import count_tokens

TEXTS = st.text(min_size=1, max_size=150)


@given(TEXTS, TEXTS, st.lists(TEXTS, max_size=3))
def test_no_note_takes_more_than_40_tokens(name, text, others):
    notes = [
        wording.repeated(text, name, others),
        wording.missing(name, "starts with", text, others),
        wording.shortened(text * 3),
        wording.REMAINDER,
        wording.TIES,
        wording.WHOLE_MONTHS,
    ]
    assert max(map(count_tokens, notes)) <= 40
