"""Draws the command's charts with matplotlib."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Chart: TypeAlias = dict[str, Any]

_PANEL_INCHES = (3.8, 3.2)
_STROKES: dict[str, dict[str, Any]] = {
    "solid": {},
    "dashed": {"linestyle": "--"},
    "dotted": {"linestyle": ":"},
    "markers": {"linestyle": "", "marker": "o", "markersize": 4},
    "crosses": {"linestyle": "", "marker": "x"},
}
# The shares of a path's length at which it has an arrow.
_ARROWS = (0.14, 0.42, 0.72)
# As a share of the panel. The direction of a shorter path may be only round-off.
_SHORTEST_WITH_ARROWS = 0.1


def draw(charts: Sequence[Chart], axes: Any) -> "Figure":
    """One panel for each chart, in a new figure or on the ``axes`` that are given."""
    try:
        from matplotlib import pyplot
    except ImportError as cause:
        raise ImportError("`plot` needs matplotlib: pip install matplotlib") from cause
    if axes is None:
        size = (_PANEL_INCHES[0] * len(charts), _PANEL_INCHES[1])
        _, axes = pyplot.subplots(1, len(charts), figsize=size, layout="constrained")
    panels = np.ravel(axes)
    if not 0 < len(panels) <= len(charts):
        raise ValueError(f"`axes` must hold 1 to {len(charts)} axes, and not {len(panels)}")
    for chart, panel in zip(charts, panels, strict=False):
        _draw_chart(chart, panel)
    figure: Figure = panels[0].figure
    return figure


def _draw_chart(chart: Chart, panel: Any) -> None:
    for which in "xy":
        axis = chart[which]
        panel.set(**{f"{which}label": _label(axis["label"])})
        if axis["scale"] == "log":
            getattr(panel, f"set_{which}scale")("log", nonpositive="mask")
        elif axis["scale"] == "exponents":
            getattr(panel, f"{which}axis").set_major_formatter("$10^{{{x:g}}}$")
        if axis.get("range"):
            panel.set(**{f"{which}lim": axis["range"]})
    if chart.get("map"):
        _draw_map(chart, panel)
    for curve in chart["curves"]:
        points = np.array(curve["points"], dtype=float).reshape(-1, 2)
        for which, values in zip("xy", points.T, strict=True):
            if chart[which]["scale"] == "log":
                values[values <= 0] = np.nan
        # A line through one point would not show.
        stroke = "markers" if len(points) == 1 and curve["stroke"] == "solid" else curve["stroke"]
        label, colour = _label(curve["label"]), curve["colour"]
        panel.plot(*points.T, label=label, color=colour, **_STROKES[stroke])
    for curve in chart["curves"]:
        if curve.get("has_arrows"):
            _draw_arrows(curve, panel)
    if chart.get("equal_scales"):
        panel.set_aspect("equal", adjustable="datalim")
    if any(curve["label"] for curve in chart["curves"]):
        panel.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)


def _draw_arrows(curve: dict[str, Any], panel: Any) -> None:
    points, colour = np.array(curve["points"], dtype=float).reshape(-1, 2), curve["colour"]
    steps = np.diff(points, axis=0) / np.ptp([panel.get_xlim(), panel.get_ylim()], axis=1)
    passed = np.nancumsum(np.hypot(*steps.T))
    if not passed.size or passed[-1] < _SHORTEST_WITH_ARROWS:
        return
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
    for step in np.searchsorted(passed, np.multiply(_ARROWS, passed[-1])):
        panel.annotate("", points[step + 1], points[step], arrowprops=style)


def _draw_map(chart: Chart, panel: Any) -> None:
    (across, up), colour = chart["map"]["grid"], chart["map"]["colour"]
    values = np.full((len(up), len(across)), np.nan)
    for (x, y), value in chart["map"]["cells"]:
        if value is not None and (value > 0 or colour["scale"] != "log"):
            values[np.searchsorted(up, y), np.searchsorted(across, x)] = value
    is_log = colour["scale"] == "log" and np.isfinite(values).any()
    edges = _edges(across, chart["x"]), _edges(up, chart["y"])
    mesh = panel.pcolormesh(*edges, values, norm="log" if is_log else "linear")
    panel.figure.colorbar(mesh, ax=panel, label=_label(colour["label"]), location="top")


def _edges(values: list[float], axis: dict[str, Any]) -> Any:
    """Halfway between the values, as the axis shows them."""
    centres = np.log10(values) if axis["scale"] == "log" else np.array(values)
    gaps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    padded = np.concatenate([centres[:1] - gaps[0], centres, centres[-1:] + gaps[-1]])
    edges = (padded[:-1] + padded[1:]) / 2
    return 10**edges if axis["scale"] == "log" else edges


def _label(label: str) -> str:
    """In a chart, scripts may stand outside dollar signs, and accents are combining characters."""

    def script(found: re.Match[str]) -> str:
        is_in_formula = label.count("$", 0, found.start()) % 2
        text = f"{found[1]}{{{found[2].replace('$', '')}}}"
        return text if is_in_formula else f"${{}}{text}$"

    def bar(found: re.Match[str]) -> str:
        is_in_formula = found.string.count("$", 0, found.start()) % 2
        return rf"\bar{{{found[1]}}}" if is_in_formula else rf"$\bar{{{found[1]}}}$"

    return re.sub("(.)\u0304", bar, re.sub(r"([_^])\{(.*?)\}", script, label)).replace("$$", "")
