"""A dot plot of one graph's median times, on a logarithmic axis, as SVG."""

from math import ceil, floor, log10

from benchmarks.contenders import Way
from benchmarks.race import Race

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW = 800, 150, 760, 44, 28
# Shapes differ as well as colours, which are Okabe and Ito's for the colour-blind.
_MARKS = {
    Way.JSON: '<circle r="5.5" fill="#0072b2"/>',
    Way.CYPHER: '<path d="M0 6l6-11h-12z" fill="#cc79a7"/>',
    Way.SERVER: '<circle r="5" fill="none" stroke="#0072b2" stroke-width="1.5"/>',
    Way.PLAIN: '<path d="M-4.5-4.5h9v9h-9z" fill="#d55e00"/>',
    Way.BEST: '<path d="M0-6l6 6-6 6-6-6z" fill="#e69f00"/>',
    Way.LADYBUG: '<path d="M0-6l6 11h-12z" fill="#009e73"/>',
}


def plot(race: Race) -> str:
    times = [one.median_ms(way) for one in race.results.values() for way in one.calls]
    low, high = floor(log10(min(times))), ceil(log10(max(times)))
    bottom = _TOP + _ROW * len(race.results)

    def x(ms: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (log10(ms) - low) / (high - low)

    parts = ['<rect width="100%" height="100%" fill="#fff"/>']
    for place, way in enumerate(race.ways):
        left = _LEFT + 105 * place
        parts += [_mark(way, left, 20), _text(way, left + 12, 24, "start")]
    for ms in (10.0**power for power in range(low, high + 1)):
        parts.append(f'<path d="M{x(ms):.1f} {_TOP}V{bottom}" stroke="#ccc"/>')
        parts.append(_text(f"{ms:,g} ms", x(ms), bottom + 18, "middle"))
    for place, (name, result) in enumerate(race.results.items()):
        y = _TOP + _ROW * (place + 0.5)
        parts.append(f'<path d="M{_LEFT} {y}H{_RIGHT}" stroke="#eee"/>')
        parts.append(_text(name, _LEFT - 14, y + 4, "end"))
        parts += [_mark(way, x(result.median_ms(way)), y) for way in reversed(result.calls)]
    caption = "Median time. Further left is faster."
    parts.append(_text(caption, (_LEFT + _RIGHT) / 2, bottom + 40, "middle"))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {bottom + 54}" '
        f'width="{_WIDTH}" font-family="sans-serif" font-size="13" fill="#222">'
    )
    return "\n".join([opening, *parts, "</svg>\n"])


def _mark(way: Way, x: float, y: float) -> str:
    return f'<g transform="translate({x:.1f} {y})">{_MARKS[way]}</g>'


def _text(text: str, x: float, y: float, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}">{text}</text>'
