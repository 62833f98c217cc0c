"""Learning curves as SVG, a panel for each mode."""

import math
from collections.abc import Iterator
from xml.sax.saxutils import escape

from xmlcorpus.maxent.evaluation import Evaluation, Point
from xmlcorpus.maxent.measures import TAGS

_WIDTH, _HEIGHT = 760, 340
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 520, 40, 285
# Told apart by their dashes too, for print and for the colour-blind.
_LINES = (("#666666", "2 3"), ("#d55e00", "7 3 2 3"), ("#009e73", "7 4"), ("#0072b2", "none"))


def svg_of(evaluation: Evaluation) -> bytes:
    height = _HEIGHT * len(evaluation.modes)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" viewBox="0 0 {_WIDTH} {height}" '
        'font-family="sans-serif" font-size="13">',
        "<title>Share of right relations by the size of the training part</title>",
        f'<rect width="{_WIDTH}" height="{height}" fill="white"/>',
    ]
    for n, (mode, result) in enumerate(evaluation.modes.items()):
        title = f"{mode.capitalize()}: % of tags with the right relation, {evaluation.folds} folds"
        lines += [f'<g transform="translate(0 {n * _HEIGHT})">', *_panel(title, result.curve), "</g>"]
    return "\n".join([*lines, "</svg>\n"]).encode()


def _text(x: float, y: float, text: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _panel(title: str, points: list[Point]) -> Iterator[str]:
    curves: dict[str, list[tuple[int, float]]] = {}
    for point in points:
        curves.setdefault(point.method, []).append((point.sentences, point.measures[TAGS].recall or 0.0))
    sizes, values = sorted({point.sentences for point in points}), [y for curve in curves.values() for _, y in curve]
    step = next(step for step in (1, 2, 5, 10, 20) if max(values) - min(values) <= 8 * step)
    low = math.floor(min(values) / step) * step
    high = max(math.ceil(max(values) / step) * step, low + step)

    def x_of(size: int) -> float:
        return _LEFT + 15 + (_RIGHT - _LEFT - 30) * math.log(size / sizes[0]) / (math.log(sizes[-1] / sizes[0]) or 1)

    def y_of(value: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (value - low) / (high - low)

    yield _text(_LEFT, _TOP - 16, title)
    for tick in range(low, high + 1, step):
        yield f'<path d="M{_LEFT} {y_of(tick):.1f}H{_RIGHT}" stroke="#dddddd"/>'
        yield _text(_LEFT - 8, y_of(tick) + 4, str(tick), "end")
    for size in sizes:
        yield _text(x_of(size), _BOTTOM + 18, f"{size:,}", "middle")
    yield _text((_LEFT + _RIGHT) / 2, _BOTTOM + 40, "training sentences (logarithmic)", "middle")
    ranking = sorted(curves, key=lambda method: -curves[method][-1][1])
    for (method, curve), (colour, dashes) in zip(curves.items(), _LINES, strict=False):
        style = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
        path = "L".join(f"{x_of(size):.1f} {y_of(value):.1f}" for size, value in curve)
        row = _TOP + 10 + 22 * ranking.index(method)
        yield f'<path d="M{path}" {style}/>'
        for size, value in curve:
            yield f'<circle cx="{x_of(size):.1f}" cy="{y_of(value):.1f}" r="3" fill="{colour}"/>'
        yield f'<path d="M{_RIGHT + 12} {row}h30" {style}/>'
        yield _text(_RIGHT + 48, row + 4, method)
