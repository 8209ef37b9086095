"""Waveforms, their spectra, the echo map and the receiver's figures."""

from collections.abc import Mapping, Sequence

import numpy as np

from core.pulses.mask import FCC_EDGES, FCC_LIMITS_DBM
from core.pulses.waveform import Waveform
from core.units import GHZ, NS, Array, amplitude_db

from ..theme import GREY, INK, MODEL_LINES, MUTED, SIGNED_COLOURS, line, series_line
from . import common
from .common import Figure

_SOURCE_LINE = line("#5fb89b", width=1.5)
_MAP_DEPTH_DB = 40


def waveform_figure(
    times: Array,
    signals: Mapping[str, Array],
    spectra: Mapping[str, Waveform],
    size: float,
    envelope: bool,
    pending: Sequence[str] = (),
    quantity: tuple[str, str] = ("Radiated r·e, V", "e_volts"),
    echoes: Mapping[str, float] | None = None,
) -> Figure:
    """Signals above, and spectra against the FCC mask below. `size` sets the volts axis, and
    `echoes` has the times at which to mark them."""
    columns = ("time_ns", "envelope_volts" if envelope else quantity[1])
    traces = [
        common.curve(name, times / NS, volts, columns, MODEL_LINES.get(name, _SOURCE_LINE))
        for name, volts in signals.items()
    ]
    traces += [common.pending_entry(name) for name in pending]

    columns, limit = ("freq_ghz", "density_dbm_per_mhz"), FCC_LIMITS_DBM.max()
    for name, each in spectra.items():
        level, ghz = amplitude_db(each.spectrum * GHZ), each.window.frequencies / GHZ
        style = MODEL_LINES.get(name, _SOURCE_LINE) | {"width": 2}
        scaled = np.maximum(level - level.max() + limit, limit - 60)
        traces.append(common.curve(name, ghz, scaled, columns, style, 2, showlegend=False))
    steps = np.r_[FCC_EDGES / GHZ, 18], np.r_[FCC_LIMITS_DBM, FCC_LIMITS_DBM[-1]]
    mask = line(GREY, width=1.5) | {"shape": "hv"}
    traces.append(common.curve("FCC indoor mask", *steps, columns, mask, 2))

    rules, names = [], []
    beside = {"xref": "x", "xanchor": "left", "font": {"color": MUTED}}
    for row, (name, when) in enumerate((echoes or {}).items()):
        rules.append(common.rule("x", when / NS))
        names.append(common.label(name, when / NS, 1, yshift=-16 * row, **beside))

    top = common.ceiling(np.abs(common.scale_setters(signals)), 1.5 * size, size / 2)
    time = common.time_axis(times, anchor="y")
    voltage = common.axis(quantity[0], (0 if envelope else -top, top), domain=[0.4, 1])
    frequency = common.axis("Frequency, GHz", (0, 18), dtick=3)
    density = common.axis("dBm/MHz", (limit - 40, limit + 4), domain=[0, 0.27], dtick=20)
    axes = {"xaxis": time, "yaxis": voltage} | common.panel_axes(2, frequency, density)
    revision = f"waveform {envelope} {quantity[1]}"
    return common.figure(traces, revision, **axes, shapes=rules, annotations=names)


def without_spectrum(drawn: Figure) -> Figure:
    """A `waveform_figure` with only the radiated pulses, which take all its height."""
    traces = [e for e in drawn["data"] if "yaxis" not in e and "excitation" not in e["name"]]
    layout = {key: each for key, each in drawn["layout"].items() if not key.endswith("axis2")}
    return {"data": traces, "layout": layout | {"yaxis": layout["yaxis"] | {"domain": [0, 1]}}}


def echo_figure(
    times: Array,
    phi: Array,
    signal: Array,
    size: float,
    envelope: bool,
    arrivals: Mapping[str, Array],
) -> Figure:
    """A map of the analytic signal[phi, time]. `size` is the isolated element's peak."""
    degrees = np.degrees(phi)
    if envelope:
        values = np.maximum(amplitude_db(signal / size), -_MAP_DEPTH_DB).round(1)
        title = "Envelope over the isolated peak, dB"
        colours = common.colour_bar(title, (-_MAP_DEPTH_DB, 3), "Viridis")
    else:
        values = signal.real.round(3 - int(np.log10(size)))
        colours = common.colour_bar("Radiated r·e, V", (-size / 2, size / 2), SIGNED_COLOURS)
    columns = ("phi_deg", "time_ns", "envelope_db" if envelope else "e_volts")
    traces = [common.heat_map("pulse", degrees, times / NS, values.T, columns, zsmooth="fast")]
    guide = line("#f4a6c8" if envelope else INK, "dot", 1.5)
    for name, when in arrivals.items():
        traces.append(common.curve(name, degrees, when / NS, columns[:2], guide, hoverinfo="name"))
    azimuth, time = common.angle_axis("Azimuth φ, °"), common.time_axis(times)
    return common.figure(traces, "echo map", xaxis=azimuth, yaxis=time, coloraxis=colours)


_MEASURE_AXES = {  # title, CSV column, the least span shown
    "snrd": ("SNRD, dB", "snrd_db", (-1, 1)),
    "snr": ("SNR over an isotropic antenna, dB", "snr_gain_db", (-15, 5)),
    "fidelity": ("Fidelity", "fidelity", (0.8, 1)),
    "delay": ("Group delay from the origin, ns", "group_delay_ns", (-0.5, 0.5)),
    "width": ("Envelope width, ns", "envelope_width_ns", (0, 0.5)),
    "ringing": ("Ringing, ns", "ringing_ns", (0, 1)),
}


def receiver_figure(
    measure: str,
    cuts: Sequence[tuple[str, Array]],
    by_spacing: Mapping[str, Sequence[Array]],
    times: Array,
    received: Mapping[str, Array],
) -> Figure:
    """The measure along the azimuth and elevation `cuts` above; the received pulse below."""
    title, column, (low, high) = _MEASURE_AXES[measure]
    traces = []
    for index, (name, along) in enumerate(by_spacing.items()):
        style = series_line(index) | {"width": 2 if index else 3}
        for panel, angle in enumerate(("phi_deg", "theta_deg")):
            degrees, values = cuts[panel][1], along[panel]
            trace = common.curve(name, degrees, values, (angle, column), style, panel + 1)
            traces.append(trace | {"showlegend": panel == 0})
    columns = "time_ns", "received_millivolts"
    for name, volts in received.items():
        style = MODEL_LINES.get(name, _SOURCE_LINE)
        traces.append(common.curve(name, times / NS, 1e3 * volts, columns, style, 3))
    every = np.concatenate([values for along in by_spacing.values() for values in along])
    step = (high - low) / 4
    limits = -common.ceiling(-every, -low, step), common.ceiling(every, high, step)
    size = common.doubling(1e3 * np.array(list(received.values())), 0.25)
    azimuth = common.angle_axis(cuts[0][0], domain=[0, 0.58], dtick=90)
    elevation = common.angle_axis(cuts[1][0], (0, 180), domain=[0.66, 1], dtick=45)
    unlabelled = common.axis("", limits, domain=[0.44, 1], showticklabels=False)
    millivolts = common.axis("At 1 m, mV", (-size, size), domain=[0, 0.28])
    axes = common.panel_axes(1, azimuth, common.axis(title, limits, domain=[0.44, 1]))
    axes |= common.panel_axes(2, elevation, unlabelled)
    axes |= common.panel_axes(3, common.time_axis(times), millivolts)
    return common.figure(traces, f"receiver {measure}", **axes)
