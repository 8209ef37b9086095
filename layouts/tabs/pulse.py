"""The Pulse tab."""

from dataclasses import dataclass
from typing import Any

from core.scenario.pulses import HRP_CHANNELS

from ..controls import Select, Slider, Text, Toggle, titled, when
from ..options import Options, option
from ..scenario_controls import APPROXIMATION_OPTIONS, MODEL_OPTIONS, polarisation_toggle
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
_SHOWN = {"waveform": "Waveform", "map": "Echo map", "receiver": "Receiver", "source": "Source"}
_PARTS = {"whole": "Whole", "echo": "Echo only"}

_map, _receiver = when("pulse-show", "map"), when("pulse-show", "receiver")
_radiated = when("pulse-show", "waveform", "map", "receiver")
_one_way = when("pulse-show", "waveform", "receiver")
_traced = when("pulse-show", "waveform", "map", "source")


@dataclass(frozen=True)
class PulseOptions(Options):
    show: str = option(Toggle("pulse-show", "Show", "waveform", _SHOWN))
    theta_deg: float = option(Slider("pulse-theta", "Toward θ", 90, 1, 179, "°", applies=_radiated))
    phi_deg: float = option(Slider("pulse-phi", "Toward φ", 0, 0, 360, "°", applies=_one_way))
    polarisation: str = option(polarisation_toggle("pulse-field", "Field", _radiated))
    trace: str = option(
        Toggle("pulse-trace", "Trace", "signal", titled("signal", "envelope"), applies=_traced)
    )
    part: str = option(Toggle("pulse-part", "Part", "whole", _PARTS, applies=_map))
    map_model: str = option(
        Select("pulse-map-model", "Model", "full-wave", MODEL_OPTIONS, applies=_map)
    )
    measure: str = option(Select("pulse-measure", "Measure", "snrd", MEASURES, applies=_receiver))
    snrd_model: str = option(
        Select("pulse-model", "Model for SNRD", "sc", APPROXIMATION_OPTIONS, applies=_receiver)
    )
    spacings: str = option(
        Text("pulse-spacings", "More spacings, mm", "100, 200", applies=_receiver)
    )
    models: list[str] = option("models")


def _of_kind(name: str, label: str, *numbers: Any) -> Slider:
    """A slider that shows with the kind of excitation that its name starts with."""
    return Slider(name, label, *numbers, applies=when("pulse-kind", name.split("-")[0]), wide=True)


TAB = Tab(
    "pulse",
    "Pulse",
    "How do the neighbours distort a pulse?",
    PulseOptions,
    (
        Select("pulse-kind", "Excitation", "gaussian", EXCITATIONS, wide=True),
        _of_kind("gaussian-low_ghz", "Lower −10 dB edge", 3, 0.5, 12, "GHz", 0.1),
        _of_kind("gaussian-high_ghz", "Upper −10 dB edge", 10, 2, 18, "GHz", 0.1),
        _of_kind("derivative-order", "Order", 5, 1, 10),
        _of_kind("derivative-peak_ghz", "Spectral peak", 7, 1, 14, "GHz", 0.1),
        Select(
            "hrp-channel", "Channel", "5", CHANNELS, applies=when("pulse-kind", "hrp"), wide=True
        ),
    ),
)
