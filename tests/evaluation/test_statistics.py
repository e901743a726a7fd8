"""Expected values are those of statsmodels 0.15, unless a test shows its own arithmetic."""

import pytest

from gkg_mcp.evaluation.scores import holm, mcnemar, paired_interval, pareto_front, wilson


@pytest.mark.parametrize(
    ("correct", "total", "interval"),
    [
        (81, 263, (0.2552885, 0.3662096)),
        (0, 20, (0.0, 0.1611252)),
        (1, 29, (0.0061132, 0.1717552)),
        (29, 29, (0.8830302, 1.0)),
    ],
)
def test_an_accuracy_has_wilsons_interval(correct, total, interval):
    assert wilson(correct, total) == pytest.approx(interval, abs=1e-7)


@pytest.mark.parametrize(
    ("wins", "losses", "p"),
    [
        (1, 7, 0.0703125),
        (0, 0, 1),
        (5, 5, 1),
        (0, 6, 0.03125),
        (20, 5, 0.0040773),
        (1100, 1000, 0.0307207),
    ],
)
def test_the_paired_test_is_mcnemars_exact_one(wins, losses, p):
    assert mcnemar(wins, losses) == pytest.approx(p, abs=1e-7)


def test_several_tests_get_holms_correction():
    assert holm([0.04, 0.01, 0.03, 0.005, 0.6, 0.7]) == pytest.approx(
        [0.12, 0.05, 0.12, 0.03, 1, 1]
    )


def test_a_difference_has_an_interval_within_its_bounds():
    # -6/23 = -0.2609, give or take 1.96 * sqrt((10/23 - 36/529) / 23) = 0.2475.
    assert paired_interval(1, 7, 21) == pytest.approx((-0.5084, -0.0134), abs=1e-4)
    assert paired_interval(3, 0, 3)[1] == 1


def test_the_front_keeps_what_nothing_beats_cheapest_first():
    points = {
        "best": (9, 0.9),
        "dear": (10, 0.9),
        "a": (5, 0.5),
        "twin": (5, 0.5),
        "poor": (5, 0.4),
    }
    assert pareto_front(points) == ["a", "twin", "best"]
