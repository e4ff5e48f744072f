"""Figures of evolved mortality."""

import math

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from forebear._common import style
from forebear.evolution.tables import death_rate

_AGE, _RATE = "Age (years)", "Deaths per person-year"
MOST_IN_ONE, _COLUMNS = 6, 4


def _points(table: pd.DataFrame, column: str) -> tuple[np.ndarray, np.ndarray]:
    """Mid-class ages, and the rates of a column of qx. Zero has no place on a log scale."""
    age = table["age"].to_numpy()
    step = int(age[1] - age[0])
    rate = death_rate(table[column].to_numpy(), step)
    return age + step / 2, np.where(rate > 0, rate, np.nan)


def _evolved(ax: Axes, table: pd.DataFrame, colour: str, name: str | None, marker: str) -> None:
    age, rate = _points(table, "qx")
    size = 4 if len(age) < 40 else 2
    ax.plot(age, rate, color=colour, linestyle="-", marker=marker, markersize=size, label=name)
    low, high = _points(table, "qx_low")[1], _points(table, "qx_high")[1]
    if np.isfinite(rate).any():
        # An interval that reaches 0 or 1 has no end on this scale, and must still show.
        low = np.where(table["qx_low"] == 0, np.nanmin(rate) / 3, low)
        high = np.where(table["qx_high"] == 1, np.nanmax(rate) * 3, high)
        ax.fill_between(age, low, high, where=rate > 0, color=colour, alpha=0.2, linewidth=0)


def _hamilton(ax: Axes, table: pd.DataFrame, colour: str, name: str | None) -> None:
    """The prediction rises without limit where selection ends, and is drawn off the top."""
    age, rate = _points(table, "hamilton_qx")
    wall = np.flatnonzero(table["hamilton_qx"].to_numpy() == 1)[0]
    (line,) = ax.plot(age, rate, color=colour, linestyle="--", linewidth=1.2, label=name)
    if wall < len(age) - 1:
        ax.axvline(table["age"].iloc[wall], color=line.get_color(), linestyle=":", linewidth=1)


def _frame(ax: Axes, table: pd.DataFrame, *, roomy: bool = True) -> None:
    if not ((table["qx"] > 0) & (table["qx"] < 1)).any():
        ax.set_ylim(1e-3, 1)
    style.log_scale(ax)
    if roomy:
        ax.yaxis.set_major_locator(mpl.ticker.LogLocator(subs=(1, 2, 5)))
    age = np.unique(table["age"])
    ax.set(xlabel=_AGE, ylabel=_RATE, xlim=(0, 2 * age[-1] - age[-2]))


def mortality(ax: Axes, table: pd.DataFrame) -> None:
    _evolved(ax, table, style.BLUE, "Evolved, with 95% interval within the run", "o")
    _hamilton(ax, table, style.INK, "Hamilton's prediction")
    _frame(ax, table)
    style.legend_above(ax)


def arrangements_size(count: int) -> tuple[float, float]:
    return (7.2, 4.6) if count <= MOST_IN_ONE else (9, 0.7 + 1.7 * math.ceil(count / _COLUMNS))


def arrangements(ax: Axes, table: pd.DataFrame) -> None:
    """A few in one plot; many in a panel each, with the first in grey behind."""
    parts = list(table.groupby("arrangement", sort=False))
    if len(parts) <= MOST_IN_ONE:
        alike = len({tuple(part["hamilton_qx"].round(9)) for _, part in parts}) == 1
        for (name, part), colour, marker in zip(parts, style.COLOURS, "os^vDP", strict=False):
            _evolved(ax, part, colour, style.label(name, 40), marker)
            if not alike:
                _hamilton(ax, part, colour, None)
        if alike:
            _hamilton(ax, parts[0][1], style.INK, None)
        ax.plot([], [], color=style.INK, linestyle="--", label="Hamilton's prediction")
        _frame(ax, table)
        style.legend_above(ax, 2)
        return
    first, reference = style.label(parts[0][0], 28), _points(parts[0][1], "qx")
    with style.panels_under_legend(ax, math.ceil(len(parts) / _COLUMNS), _COLUMNS) as axes:
        for n, (panel, (name, part)) in enumerate(zip(axes, parts, strict=False)):
            if n:
                panel.sharey(axes[0])
            panel.plot(*reference, color=style.PALE, linestyle="-", linewidth=3, label=first)
            _evolved(panel, part, style.BLUE, "Evolved", "")
            _hamilton(panel, part, style.INK, "Hamilton's prediction")
            _frame(panel, table, roomy=False)
            panel.set_title(style.label(name, 28), fontsize="small")
            if n % _COLUMNS:
                panel.tick_params(labelleft=False)
            panel.set_ylabel("" if n % _COLUMNS else "Deaths per\nperson-year")
            panel.set_xlabel(_AGE * (n >= len(parts) - _COLUMNS))
    for panel in axes[len(parts) :]:
        panel.remove()


def course(ax: Axes, table: pd.DataFrame) -> None:
    periods = list(table.groupby("year"))
    scale = mpl.cm.ScalarMappable(mpl.colors.Normalize(0, periods[-1][0]), "viridis_r")
    # Change is quickest at first, so early periods are drawn closer together.
    for n in np.unique(np.geomspace(1, len(periods), 12).round().astype(int)):
        year, part = periods[n - 1]
        ax.plot(*_points(part, "qx"), color=scale.to_rgba(year), linestyle="-")
    _frame(ax, table)
    ax.figure.colorbar(scale, ax=ax, label="Years since the start")


def history(ax: Axes, table: pd.DataFrame) -> None:
    labels = {
        "population": "People",
        "mean_gamma": "Mean consumption\n(× standard)",
        "mean_group_size": "People per group",
    }
    axes = style.panels(ax, len(labels), share_x=True)
    for panel, (column, text) in zip(axes, labels.items(), strict=True):
        panel.plot(table["year"], table[column], linewidth=0.6, marker="." * (len(table) < 30))
        panel.set_ylabel(text)
    axes[-1].set_xlabel("Years since the start")
