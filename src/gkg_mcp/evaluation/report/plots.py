"""The plots, as inline SVG that takes its colours from the page."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, floor, log10

from gkg_mcp.evaluation.report.document import Bars, Point, Scatter
from gkg_mcp.evaluation.report.markup import Markup, element
from gkg_mcp.response.goon.layouts import LAYOUTS

_PANEL_WIDTH, _BAR_LEFT, _BAR_UNIT, _BAR_STEP = 300, 84, 170, 21
_LONGEST_BAR = 1.2  # Indented JSON would otherwise squeeze every bar that matters.

_WIDTH, _HEIGHT = 920, 420
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 890, 34, 368
_LINE_HEIGHT, _LETTER_WIDTH, _LONGEST_LABEL = 15, 7.5, 28


def draw(plot: Bars | Scatter) -> Markup:
    if isinstance(plot, Scatter):
        return _scatter(plot)
    return element("div", *(_panel(*group) for group in plot.groups.items()), class_="panels")


def _panel(title: str, shares: Mapping[str, float]) -> Markup:
    height, whole = 28 + _BAR_STEP * len(shares), _BAR_LEFT + _BAR_UNIT
    marks = [
        element("text", title, x=0, y=14, class_="heading"),
        element("line", x1=whole, x2=whole, y1=22, y2=height, class_="baseline"),
    ]
    for place, (name, share) in enumerate(shares.items()):
        top, width = 28 + place * _BAR_STEP, min(share, _LONGEST_BAR) * _BAR_UNIT
        end = _BAR_LEFT + width
        marks += [
            element("text", name, x=_BAR_LEFT - 7, y=top + 12, text_anchor="end"),
            element("rect", x=_BAR_LEFT, y=top, width=width, height=16, rx=2, class_=_family(name)),
        ]
        if share > _LONGEST_BAR:
            marks.append(element("path", d=f"M{end - 4:g} {top - 1}l-5 18", class_="break"))
        if share > 0.8:
            marks.append(
                element(
                    "text",
                    f"{share:.2f}",
                    x=min(end, whole) - 5,
                    y=top + 12,
                    text_anchor="end",
                    class_="inside",
                )
            )
        else:
            marks.append(element("text", f"{share:.2f}", x=end + 5, y=top + 12, class_="value"))
    return _svg(marks, _PANEL_WIDTH, height, f"{title}: tokens as a share of minified RAW")


def _scatter(plot: Scatter) -> Markup:
    costs = [it.tokens for it in plot.points]
    xs = _ticks(min(costs) * 0.9, max(costs) * 1.1 + 5)
    ys = _ticks(
        min(it.interval[0] for it in plot.points) * 100,
        max(it.interval[1] for it in plot.points) * 100,
    )

    def x(tokens: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (tokens - xs[0]) / (xs[-1] - xs[0])

    def y(accuracy: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (accuracy * 100 - ys[0]) / (ys[-1] - ys[0])

    spots = {it.name: (x(it.tokens), y(it.accuracy)) for it in plot.points}
    front = " ".join("{:.1f},{:.1f}".format(*spots[name]) for name in plot.front)
    marks = [
        *_axes({x(it): f"{it:,.0f}" for it in xs}, {y(it / 100): f"{it:g}%" for it in ys}),
        element("polyline", points=front, class_="front"),
    ]
    for it in plot.points:
        (left, top), (low, high) = spots[it.name], map(y, it.interval)
        whisker = f"M{left - 4:.1f} {low:.1f}h8m-4 0V{high:.1f}m-4 0h8"
        marks.append(element("path", d=whisker, class_="whisker"))
        if it.name in plot.front:
            marks.append(element("circle", cx=left, cy=top, r=10, class_="front"))
        marks.append(element("circle", _tooltip(it), cx=left, cy=top, r=6, class_=_family(it.name)))
    return _svg([*marks, *_labels(spots)], _WIDTH, _HEIGHT, "Accuracy against tokens")


def _axes(xs: Mapping[float, str], ys: Mapping[float, str]) -> Iterator[Markup]:
    for top, label in ys.items():
        yield element("line", x1=_LEFT, x2=_RIGHT, y1=top, y2=top, class_="grid")
        yield element("text", label, x=_LEFT - 8, y=top + 4, text_anchor="end")
    for left, label in xs.items():
        yield element("text", label, x=left, y=_BOTTOM + 20, text_anchor="middle")
    yield element("text", "Accuracy, with its 95% interval", x=_LEFT, y=14, class_="heading")
    yield element("circle", cx=_RIGHT - 84, cy=10, r=6, class_="front")
    yield element("text", "Pareto front", x=_RIGHT - 72, y=14)
    yield element(
        "text",
        "Mean tokens for a question",
        x=(_LEFT + _RIGHT) / 2,
        y=_HEIGHT - 8,
        text_anchor="middle",
    )


def _labels(spots: Mapping[str, tuple[float, float]]) -> Iterator[Markup]:
    """Each name beside its point, moved with a leader where it would cover a point or a name."""
    taken = [(left - 8, left + 8, top) for left, top in spots.values()]
    for name, (left, top) in sorted(spots.items(), key=lambda it: it[1], reverse=True):
        label = name if len(name) <= _LONGEST_LABEL else f"…{name[1 - _LONGEST_LABEL :]}"
        width = len(label) * _LETTER_WIDTH
        start = left + 14 if left + 14 + width < _WIDTH else left - 14 - width
        way = 1 if top < (_TOP + _BOTTOM) / 2 else -1
        line = top
        while any(
            start < b and a < start + width and abs(line - at) < _LINE_HEIGHT for a, b, at in taken
        ):
            line += way * 4
        taken.append((start, start + width, line))
        if abs(line - top) > _LINE_HEIGHT / 2:
            near = start - 2 if start > left else start + width
            yield element("line", x1=left, y1=top, x2=near, y2=line, class_="leader")
        yield element("text", label, x=start, y=line + 4, class_="name")


def _ticks(low: float, high: float) -> list[float]:
    """About six round numbers that take in `low` and `high`."""
    rough = (high - low) / 6
    unit = 10.0 ** floor(log10(rough))
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough)
    return [n * step for n in range(floor(low / step), ceil(high / step) + 1)]


def _tooltip(point: Point) -> Markup:
    return element("title", f"{point.name}: {point.accuracy:.1%}, {point.tokens:,.0f} tokens")


def _family(name: str) -> str:
    return "goon" if name in LAYOUTS else "toon" if name == "toon" else "other"


def _svg(marks: Sequence[Markup], width: int, height: int, label: str) -> Markup:
    return element("svg", *marks, viewBox=f"0 0 {width} {height}", role="img", aria_label=label)
