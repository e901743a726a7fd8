import pytest

from gkg_mcp.evaluation.reading.scoring import Truth

USERS = Truth(("12", "7"), entity="User")


@pytest.mark.parametrize(
    ("truth", "right", "wrong"),
    [
        (Truth(("merged",)), ["Merged.", ' "merged"\n', "**merged**"], ["not merged", "", "merge"]),
        (Truth(("yes",)), ["Yes.", "true", "I looked.\nAnswer: yes"], ["yes and no", "no"]),
        (Truth(("2",)), ["2.", "two", "2.0"], ["20", "-2", "2 or 3", "0.2", ".2"]),
        (Truth(("1200.5",)), ["1,200.50"], ["1200", "12,00.5"]),
        (Truth(("02134",)), ['"02134"'], ["2134"]),
        (Truth((str(2**64 - 1),)), [str(2**64 - 1)], [str(2**64 - 2)]),
        (Truth(("São Paulo",)), ["sa\u0303o  paulo"], ["Sao Paulo"]),
        (USERS, ["7,12", "User:12 and User 7.", '["7", "12"]', "- 7\n- 12", "7 12"], ["7", "712"]),
        (USERS, ["12, 7"], ["7, 12, 13", "Project:7, Project:12"]),
        (Truth(("New York", "Rio"), "City"), ['Rio, City:"New York"'], ["New, York, Rio"]),
    ],
)
def test_only_the_form_of_an_answer_is_forgiven(truth, right, wrong):
    assert [reply for reply in [*right, *wrong] if truth.accepts(reply)] == right
