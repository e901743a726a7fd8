"""The report of `eval reading` and of `eval agent`."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

from gkg_mcp.evaluation.report.document import (
    NOTHING,
    Point,
    Report,
    Scatter,
    Section,
    Table,
    counted,
)
from gkg_mcp.evaluation.results import Outcome, Run
from gkg_mcp.evaluation.scores import Comparison, Score, compare, pareto_front, score

_TITLES = {
    "reading": "How well a model reads each encoding",
    "agent": "How well an agent does its tasks",
}
_MOST_MISSES = 200
_LONGEST_ANSWER = 200

# A column that no arm has a figure for is left out.
_EFFORT: dict[str, tuple[Callable[[Score], float | None], str]] = {
    "Tokens": (lambda it: it.mean_tokens, "{:,.0f}"),
    "Calls": (lambda it: it.mean_calls, "{:.1f}"),
    "Valid first query": (lambda it: it.valid_first_queries, "{:.0%}"),
    "One query": (lambda it: it.one_query, "{:.0%}"),
    "Seconds": (lambda it: it.mean_seconds or None, "{:.1f}"),
    "Total cost": (lambda it: it.total_cost, "${:.4f}"),
}


def accuracy_report(run: Run) -> Report:
    scores = [score(arm, run.samples) for arm in run.arms]
    comparisons = compare(run)
    plot = _plot(scores)
    sections = [
        _accuracy(scores, plot),
        _tool_tokens(scores),
        _paired(comparisons),
        _by_kind(run),
        _misses(run),
    ]
    settings = {name.replace("_", " ").capitalize(): str(it) for name, it in run.settings.items()}
    data = {
        "eval": run.eval,
        "scores": list(map(asdict, scores)),
        "comparisons": list(map(asdict, comparisons)),
        "pareto_front": plot.front,
        **asdict(run),
    }
    return Report(
        run.eval,
        _TITLES[run.eval],
        {"Model": run.model, "Graph": run.graph, "Suite": run.suite, **settings},
        _findings(scores, comparisons),
        run.notes,
        [section for section in sections if section.table.rows],
        data,
    )


def _findings(scores: Sequence[Score], comparisons: Sequence[Comparison]) -> list[str]:
    first = scores[0]
    if first.accuracy is None:
        return [f"No question was answered with {first.arm}, so nothing can be compared."]
    answered = counted(first.correct + first.wrong, "answer", "answers")
    findings = [
        f"With {first.arm}, {first.correct:,} of {answered} were right ({first.accuracy:.1%})."
    ]
    for it in comparisons:
        if it.significant:
            way = "better" if it.difference > 0 else "worse"
            gap = f"{abs(it.difference) * 100:.1f} points"
            findings.append(f"{it.arm} is significantly {way} than {it.baseline}, by {gap}.")
    if unsure := [it.arm for it in comparisons if not it.significant]:
        findings.append(
            f"The difference from {first.arm} is not significant for {', '.join(unsure)}: "
            "this run cannot tell which is better."
        )
    return findings


def _plot(scores: Sequence[Score]) -> Scatter:
    points = [
        Point(it.arm, it.mean_tokens or 0, it.accuracy, it.interval)
        for it in scores
        if it.accuracy is not None and it.interval
    ]
    return Scatter(points, pareto_front({it.name: (it.tokens, it.accuracy) for it in points}))


def _accuracy(scores: Sequence[Score], plot: Scatter) -> Section:
    effort = {
        name: how for name, how in _EFFORT.items() if any(how[0](it) is not None for it in scores)
    }
    rows = [
        [
            it.arm,
            _figure(it.accuracy, "{:.1%}"),
            "{:.1%} to {:.1%}".format(*it.interval) if it.interval else NOTHING,
            *(f"{count:,}" for count in (it.correct, it.wrong, it.failed, it.left_out)),
            *(_figure(read(it), form) for read, form in effort.values()),
        ]
        for it in scores
    ]
    columns = ["Arm", "Accuracy", "95% interval", "Right", "Wrong", "Failed", "Left out", *effort]
    caption = (
        "A call that failed, or a prompt left out as too long, is neither right nor wrong. "
        "Tokens and seconds are means for an answered question."
    )
    return Section(
        "Accuracy against tokens", caption, Table(columns, rows), plot if plot.points else None
    )


def _tool_tokens(scores: Sequence[Score]) -> Section:
    baseline = scores[0]
    rows = [
        [
            it.arm,
            *(
                f"{n:,}"
                for n in (it.schema_tokens, it.query_tokens, it.reply_tokens, it.tool_tokens)
            ),
            f"{it.tool_tokens / baseline.tool_tokens:.2f}" if baseline.tool_tokens else NOTHING,
        ]
        for it in scores
        if it.tool_tokens
    ]
    columns = ["Arm", "Schemas", "Queries written", "Replies", "All", f"Share of {baseline.arm}"]
    caption = (
        "In cl100k_base, summed over the answered questions. "
        "A schema counts once for its database, however often it was fetched."
    )
    return Section("Tokens of the tool calls", caption, Table(columns, rows))


def _paired(comparisons: Sequence[Comparison]) -> Section:
    rows = [
        [
            it.arm,
            *(f"{count:,}" for count in (it.pairs, it.wins, it.losses)),
            f"{it.difference * 100:+.1f}",
            f"{it.interval[0] * 100:+.1f} to {it.interval[1] * 100:+.1f}",
            "<0.001" if it.adjusted_p < 0.001 else f"{it.adjusted_p:.3f}",
            ("better" if it.difference > 0 else "worse") if it.significant else "not significant",
        ]
        for it in comparisons
    ]
    columns = ["Arm", "Pairs", "Won", "Lost", "Points", "95% interval", "p", "Verdict"]
    caption = (
        "On the questions that both answered. Won: only this arm was right. Lost: only the "
        "baseline was. p is McNemar's exact test, with Holm's correction for the number of arms."
    )
    baseline = comparisons[0].baseline if comparisons else ""
    return Section(f"Paired against {baseline}", caption, Table(columns, rows))


def _by_kind(run: Run) -> Section:
    rows = []
    for kind in sorted({sample.kind for sample in run.samples}):
        scores = [score(arm, (it for it in run.samples if it.kind == kind)) for arm in run.arms]
        rows.append([kind, *(f"{it.correct}/{it.correct + it.wrong}" for it in scores)])
    return Section(
        "By kind of question", "Right, of those answered.", Table(["Kind", *run.arms], rows)
    )


def _misses(run: Run) -> Section:
    misses = [it for it in run.samples if it.outcome in (Outcome.WRONG, Outcome.FAILED)]
    misses.sort(key=lambda it: it.outcome is not Outcome.FAILED)
    rows = [
        [it.id, it.arm, it.outcome.value, _shortened(it.expected), _shortened(it.answer)]
        for it in misses[:_MOST_MISSES]
    ]
    table = Table(["Question", "Arm", "Outcome", "Expected", "Answer"], rows, prose=True)
    caption = f"{len(rows):,} of {len(misses):,}. The JSON has every sample in full."
    return Section("Failed calls and wrong answers", caption, table, detail=True)


def _figure(value: float | None, form: str) -> str:
    return NOTHING if value is None else form.format(value)


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_ANSWER else f"{text[:_LONGEST_ANSWER]}..."
