"""The laboratory's four live plots."""

import io

import numpy as np

from econokin import plots
from econokin.measures import lorenz
from econokin.measures.sample import Floats

_POINTS = np.linspace(0, 1, 201)
_MOST_ROWS = 1000


class Monitors:
    """Draws the figure once and afterwards only moves its lines, which is much quicker."""

    def __init__(self) -> None:
        self._figure, panels = plots.axes(2, 2, height=4.8)
        self._spread, curve, self._gini, self._shares = panels.flat
        self._spread.set(title="Wealth", xlabel="Wealth over the mean", ylabel="Agents (%)")
        self._spread.set(xlim=(-1, 5.1), ylim=(0, 100))
        self._spread.set_xticks(range(-1, 6), [*map(str, range(-1, 5)), "5+"])
        self._edges = np.linspace(-1, 5.1, 62) - 1e-9
        self._bars = self._spread.stairs(np.zeros(61), self._edges, fill=True)
        plots.lorenz(curve, {})
        curve.set_title("Lorenz curve")
        (self._curve,) = curve.plot(_POINTS, _POINTS)
        self._gini.set(title="Gini", xlabel="Step")
        self._shares.set(title="Shares", xlabel="Step")
        self._lines = self._gini.plot([], [])
        for label, line in zip(("richest", "top 10%", "bottom half"), plots.LINES, strict=False):
            self._lines += self._shares.plot([], [], label=label, linestyle=line)
        self._shares.legend(loc="upper left", ncols=3, columnspacing=0.8, handlelength=1.5)
        self._figure.draw_without_rendering()
        self._figure.set_layout_engine("none")
        self._rows: list[tuple[float, ...]] = []

    def clear(self) -> None:
        self._rows.clear()

    def update(self, step: int, wealth: Floats) -> tuple[bytes, str]:
        """Take in the present state, and return the picture and a line of readings."""
        curve = lorenz(wealth)
        richest, top, bottom = wealth.max() / wealth.sum(), 1 - curve(0.9), curve(0.5)
        if len(self._rows) >= _MOST_ROWS:
            self._rows = self._rows[::2]
        self._rows.append((step, curve.gini, richest, top, bottom))
        steps, *series = np.array(self._rows).T

        counts, _ = np.histogram(np.clip(wealth / wealth.mean(), -1, 5), self._edges)
        percent = 100 * counts / len(wealth)
        self._bars.set_data(percent)
        self._spread.set_ylim(0, next(top for top in (10, 25, 50, 100) if percent.max() <= top))
        self._curve.set_ydata(curve(_POINTS))
        for line, values in zip(self._lines, series, strict=True):
            line.set_data(steps, values)
        self._gini.set(xlim=(0, max(step, 10)), ylim=(0, max(1.02, series[0].max())))
        self._shares.set(xlim=(0, max(step, 10)), ylim=(min(0, series[3].min()), 1.2))

        picture = io.BytesIO()
        self._figure.savefig(picture, dpi=90, facecolor="white", pil_kwargs={"compress_level": 1})
        return picture.getvalue(), (
            f"Step {step:,} · Gini {curve.gini:.3f} · richest {richest:.1%} · "
            f"top 10% {top:.1%} · bottom half {bottom:.1%}"
        )
