"""The Pulse tab."""

from core.scenario.pulses import HRP_CHANNELS

from ..controls import Select, Slider, Text, Toggle, when
from ..scenario_controls import APPROXIMATION_OPTIONS, MODEL_OPTIONS, polarisation
from .tab import Tab

CHANNELS = {
    str(channel): f"{channel}: {centre / 1000:.2f} GHz" + (", wide" if width > 500 else "")
    for channel, (centre, width) in HRP_CHANNELS.items()
}
EXCITATIONS = {
    "gaussian": "Paper’s Gaussian",
    "derivative": "Gaussian derivative",
    "hrp": "802.15.4 channel",
    "samples": "From a file",
}
MEASURES = {
    "snrd": "SNRD",
    "snr": "SNR gain",
    "fidelity": "Fidelity",
    "delay": "Group delay",
    "width": "Pulse width",
    "ringing": "Ringing",
}
_gaussian, _derivative = when("pulse-kind", "gaussian"), when("pulse-kind", "derivative")
_receiver = when("pulse-show", "receiver")

TAB = Tab(
    "pulse",
    "Pulse",
    "How do the neighbours distort a pulse?",
    (
        Toggle(
            "pulse-show",
            "Show",
            "waveform",
            {"waveform": "Waveform", "map": "Echo map", "receiver": "Receiver", "source": "Source"},
        ),
        Slider(
            "pulse-theta",
            "Toward θ",
            90,
            1,
            179,
            "°",
            applies=when("pulse-show", "waveform", "map", "receiver"),
        ),
        Slider(
            "pulse-phi",
            "Toward φ",
            0,
            0,
            360,
            "°",
            applies=when("pulse-show", "waveform", "receiver"),
        ),
        polarisation("pulse-field", "Field", when("pulse-show", "waveform", "map", "receiver")),
        Toggle(
            "pulse-trace",
            "Trace",
            "signal",
            {"signal": "Signal", "envelope": "Envelope"},
            applies=when("pulse-show", "waveform", "map", "source"),
        ),
        Toggle(
            "pulse-part",
            "Part",
            "whole",
            {"whole": "Whole", "echo": "Echo only"},
            applies=when("pulse-show", "map"),
        ),
        Select(
            "pulse-map-model",
            "Model",
            "full-wave",
            MODEL_OPTIONS,
            applies=when("pulse-show", "map"),
        ),
        Select("pulse-measure", "Measure", "snrd", MEASURES, applies=_receiver),
        Select(
            "pulse-model",
            "Model for SNRD",
            "sc",
            APPROXIMATION_OPTIONS,
            applies=_receiver,
        ),
        Text("pulse-spacings", "More spacings, mm", "100, 200", applies=_receiver),
    ),
    (
        Select("pulse-kind", "Excitation", "gaussian", EXCITATIONS, wide=True),
        Slider(
            "gaussian-low_ghz",
            "Lower −10 dB edge",
            3,
            0.5,
            12,
            "GHz",
            0.1,
            applies=_gaussian,
            wide=True,
        ),
        Slider(
            "gaussian-high_ghz",
            "Upper −10 dB edge",
            10,
            2,
            18,
            "GHz",
            0.1,
            applies=_gaussian,
            wide=True,
        ),
        Slider("derivative-order", "Order", 5, 1, 10, applies=_derivative, wide=True),
        Slider(
            "derivative-peak_ghz",
            "Spectral peak",
            7,
            1,
            14,
            "GHz",
            0.1,
            applies=_derivative,
            wide=True,
        ),
        Select(
            "hrp-channel", "Channel", "5", CHANNELS, applies=when("pulse-kind", "hrp"), wide=True
        ),
    ),
)
