"""For each input, the range of values over which today's decision holds."""

import numpy as np
from markupsafe import Markup

from seriatim.reports import palette
from seriatim.reports.charts.canvas import NARROW, Canvas
from seriatim.reports.wording import Wording, input_value
from seriatim.result import Sensitivity

_ROW_HEIGHT = 66
_LABEL_SHARE = 0.2
"""About how much of a strip's width one label takes."""


def draw(inputs: list[Sensitivity], words: Wording) -> Markup:
    canvas = Canvas(NARROW, _ROW_HEIGHT * len(inputs), left=6, top=0, bottom=0)
    for row, varied in enumerate(inputs):
        _strip(canvas, row, varied, words)
    canvas.axes.set(xlim=(0, 1), ylim=(len(inputs), 0))
    canvas.axes.set_axis_off()
    return canvas.finish("sensitivity", "The range of each input over which the decision holds, as told beside it.")


def _strip(canvas: Canvas, row: int, varied: Sensitivity, words: Wording) -> None:
    values = sorted({varied.base, *(point.value for point in varied.points), *(flip.value for flip in varied.flips)})
    # Risk tolerance and wealth are tried over several orders of magnitude.
    scale = np.log if varied.unit == "money" and values[0] > 0 else np.asarray

    def place(value: float) -> float:
        return float(np.interp(scale(value), scale([values[0], values[-1]]), [0, 1]))

    def label(value: float, x: float, align: str, **style: str) -> None:
        canvas.axes.text(x, row + 0.82, words.text(input_value(varied, value)), ha=align, size=12, **style)  # type: ignore[arg-type]

    low = max((flip.value for flip in varied.flips if flip.direction == "below"), default=None)
    high = min((flip.value for flip in varied.flips if flip.direction == "above"), default=None)
    start, end = 0.0 if low is None else place(low), 1.0 if high is None else place(high)
    canvas.write(0, row + 0.25, varied.label, room=canvas.plot_width)
    canvas.axes.broken_barh([(start, end - start)], (row + 0.38, 0.2), facecolor=palette.SKY)
    canvas.axes.broken_barh([(0, start), (end, 1 - end)], (row + 0.43, 0.1), facecolor=palette.VERMILION)
    canvas.axes.plot(place(varied.base), row + 0.48, "D", color=palette.INK, ms=8, mec="white", clip_on=False)

    # Where two flips are close, their labels lean away from each other.
    if low is not None:
        start = min(max(start, _LABEL_SHARE * 0.8), 1 - _LABEL_SHARE)
        label(low, start, "right" if end - start < _LABEL_SHARE else "center", weight="bold")
    if high is not None:
        end = max(min(end, 1 - _LABEL_SHARE * 0.8), start + 0.02, _LABEL_SHARE / 2)
        label(high, end, "left" if low is not None and end - start < _LABEL_SHARE else "center", weight="bold")
    flips = [x for x, flip in ((start, low), (end, high)) if flip is not None]
    for value, x, align in ((values[0], 0, "left"), (values[-1], 1, "right")):
        if all(abs(x - flip) > _LABEL_SHARE * 1.4 for flip in flips):
            label(value, x, align, color=palette.MUTED)
