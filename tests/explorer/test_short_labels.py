import pytest

from gkg_mcp.explorer.short_labels import short_labels


@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("src/app.py", "src/app.py"),
        ("services/identity/sessions/store.py", "…/sessions/store.py"),
        ("Handle a missing role and/or group", "Handle a missing role a…"),
    ],
)
def test_a_path_keeps_its_end_and_a_sentence_its_start(label, shown):
    assert short_labels([label], 24) == {label: shown}


@pytest.mark.parametrize(
    "labels",
    [
        [f"{a}/{'x' * 30}/{b}/{'y' * 30}/index.ts" for a in ("app", "lib") for b in "12"],
        [f"Update the dependency of the parser to {n} in every package" for n in range(30)],
        ["a" * 30 + str(n) + "b" * 30 for n in range(3)],
    ],
)
def test_labels_that_differ_read_differently(labels):
    shown = short_labels(labels, 24).values()
    assert len(set(shown)) == len(labels)
    assert max(map(len, shown)) <= 24
