"""The beam, its pulse and its ports, with and without interaction."""

from collections.abc import Mapping, Sequence

import numpy as np

from core.reviews.beam import BeamFigures
from core.units import NS, Array, amplitude_db

from ..theme import MODEL_LINES
from .common import Figure, axis, ceiling, curve, doubling, figure, pending_entry, rule, time_axis
from .pattern import Cut, Scale, cut_figure

_FLOOR_DB = -40


def beam_figure(
    beams: Mapping[str, BeamFigures], sources: int, pending: Sequence[str], gain_kind: str
) -> Figure:
    gains = {name: each.pattern.gain_dbi.ravel() for name, each in beams.items()}
    curves = {name: (np.append(gain, gain[0]), MODEL_LINES[name]) for name, gain in gains.items()}
    cut = Cut("azimuth", 90, steps=len(next(iter(gains.values()))))
    scale = Scale(sources=sources, depth_db=35, gain_kind=gain_kind)
    return cut_figure(curves, cut, scale, True, pending)


def steered_pulse_figure(
    times: Array, volts: Mapping[str, Array], sources: int, pending: Sequence[str]
) -> Figure:
    traces = [
        curve(name, times / NS, each, ("time_ns", "e_volts"), MODEL_LINES[name])
        for name, each in volts.items()
    ]
    top = doubling(np.array(list(volts.values())), 0.5 * sources)
    return figure(
        traces + [pending_entry(name) for name in pending],
        "steered pulse",
        xaxis=time_axis(times),
        yaxis=axis("Radiated r·eθ toward the steered direction, V", (-top, top)),
    )


def reflection_figure(beams: Mapping[str, BeamFigures], pending: Sequence[str]) -> Figure:
    levels = {
        name: np.maximum(amplitude_db(each.active_reflection), _FLOOR_DB)
        for name, each in beams.items()
    }
    ports = np.arange(len(next(iter(levels.values())))) + 1
    columns = "port", "active_reflection_db"
    dotted = {"mode": "lines+markers", "marker": {"size": 9}}
    traces = [
        curve(name, ports, level, columns, MODEL_LINES[name]) | dotted
        for name, level in levels.items()
    ]
    return figure(
        traces + [pending_entry(name) for name in pending],
        "reflection",
        xaxis=axis("Port", (0.5, len(ports) + 0.5), dtick=max(1, len(ports) // 16)),
        yaxis=axis("Active reflection, dB", (_FLOOR_DB, ceiling(list(levels.values()), 0, 5))),
        shapes=[rule("y", -10, "dash")],
    )
