"""An imported array as a subject. Its results are looked up, and its files may lack some."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.array.models import FULL_WAVE
from core.measured.array import ImportedArray
from core.measured.port_patterns import FACING, band_text
from core.reviews.beam import BeamFigures
from core.reviews.ranging import broadside
from core.reviews.response import ArrayResponse
from core.scenario.pulses import HRP_CHANNELS, ChannelPulse
from core.units import GHZ, MM, Array
from layouts.describe import listed, sentence
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from .subject import Band, ByModel, Models, OfModels, Subject, T

_USUAL_FIRST = (5, 9, *HRP_CHANNELS)
_ORIGINS = {"array": "the array’s origin", "element": "each element"}
_ONE_POLARISATION = {
    "theta": "Eθ alone",
    "phi": "Eφ alone",
    "total": "one polarisation, taken as Eθ",
}
_NO_POWER = "The files state no power, so levels assume r·E for 1 W incident, as HFSS exports."


@dataclass(frozen=True, eq=False)
class ImportedSubject(Subject):
    array: ImportedArray

    exact_name = "imported"

    def exact(
        self, scheduler: Scheduler, band: Band, key: Hashable, compute: Callable[[], T]
    ) -> T | None:
        return scheduler.get("Interpolating your files", key, compute)

    def by_model(
        self, scheduler: Scheduler, band: Band, models: Models, key: Hashable, compute: OfModels[T]
    ) -> ByModel[T]:
        return ByModel(
            self.exact(scheduler, band, key, lambda: compute(models, False)) or {}, [], []
        )

    def port_sweep(self, scheduler: Scheduler, stopped: bool) -> tuple[Array, Array | None, None]:
        if (ports := self.array.ports) is None:
            return np.zeros(0), None, None
        return ports.frequencies, ports.without_zeros().s[:, :, self.array.lead_port - 1], None

    def models(self, wanted: Sequence[str]) -> list[str]:
        return [FULL_WAVE]

    @property
    def coverage(self) -> str:
        return self.array.patterns.coverage

    @property
    def is_one_cut(self) -> bool:
        return bool(self.array.patterns.cut)

    @property
    def usual_channel(self) -> int:
        """Gives channel 5, unless the files' band suits another better."""
        own = self.array.patterns.frequencies

        def misfit(channel: int) -> tuple[float, float]:
            pulse = ChannelPulse(channel)
            ends = pulse.centre + pulse.bandwidth * np.array([-0.7, 0.7])
            away = np.abs(own - pulse.centre).min() - pulse.bandwidth / 2
            return max(away, 0), float(np.abs(ends - ends.clip(*own[[0, -1]])).sum())

        return min(_USUAL_FIRST, key=misfit)

    @property
    def title(self) -> str:
        return f"An imported array of {self.array.count} ports"

    @property
    def source(self) -> View:
        array, names = self.array, self.array.patterns.names
        named = [f"{number}: {name}" for number, name in enumerate(names, 1)]
        ports = ", ".join(named if len(named) <= 4 else [*named[:2], "…", named[-1]])
        places = enumerate(zip(names, array.places / MM, strict=True), 1)
        rows = [[str(n), name, *(f"{mm:z.6g}" for mm in at)] for n, (name, at) in places]
        s_from = f" S-parameters are from {array.ports_name}." if array.ports_name else ""
        return View(
            table=[["Port", "File", "x, mm", "y, mm", "z, mm"], *rows],
            note=f"From your files ({ports}), at {array.patterns.band_text}. Phase is referred to "
            f"{_ORIGINS[array.phase_origin]}, {array.origin_basis}.{s_from}",
        )

    @property
    def sources(self) -> list[tuple[str, str]]:
        array, patterns = self.array, self.array.patterns
        s_from = "None were given, so match and coupling are not known."
        if array.ports:
            band = band_text(np.unique(array.ports.frequencies))
            s_from = f"{array.ports_name or 'A Touchstone file'}: {band}."
        return [
            ("far fields", f"{listed(patterns.names)}: {patterns.band_text}."),
            ("positions", f"{array.positions_name or 'As typed, or as the far fields state'}."),
            ("S-parameters", s_from),
        ]

    @property
    def gain_kind(self) -> str:
        kinds = {"gain": "accepted", "directivity": "directive"}
        return kinds.get(self.array.patterns.gain_kind, "realised")

    @property
    def level_warnings(self) -> list[str]:
        kind = self.array.patterns.gain_kind
        scale = [f"The files give {kind}, not realised gain, and every level here is that."]
        if kind in ("", "realised gain"):
            scale = [] if kind else [_NO_POWER]
        return scale + self._polarisation_warnings

    @property
    def port_warnings(self) -> list[str]:
        notes = self.array.ports.notes if self.array.ports else ()
        return [f"In its S-parameters, {each}. No figure that needs them holds." for each in notes]

    @property
    def horizon_warnings(self) -> list[str]:
        if self.is_one_cut or abs(self.array.patterns.strongest_direction[2]) <= FACING:
            return []
        return ["This array faces along z, but these figures are on the horizon."]

    def pattern_note(self, models: Sequence[str] | None) -> str:
        ghz = self.array.frequency_ghz
        return f"This is at their {ghz:.5g} GHz, with the unfed ports as they were in the export."

    def ports_note(self, show: str) -> str:
        return "They are on 50 Ω."

    def describe_beam(self, view: View, beam: BeamFigures | None) -> None:
        """Rewords the Beam view's figures, since S cannot tell heat from radiated power."""
        array, figures = self.array, view.key_figures
        view.note += (
            f" The figures are at the files’ {array.frequency_ghz:.5g} GHz, on the horizon."
        )
        if beam is None:
            return
        figures["Gain"] = figures["Gain"]._replace(basis=f"{self.gain_kind}, main lobe")
        figures["Sidelobe level"] = figures["Sidelobe level"]._replace(
            basis="any other lobe, back too"
        )
        figures["Power accepted"] = figures.pop("Total efficiency")._replace(
            basis="radiated or lost as heat"
        )
        if np.isnan(beam.efficiency):
            for name in ("Worst reflection", "Power accepted"):
                figures[name] = KeyFigure("not known", "needs a Touchstone file")
        view.warnings += self.port_warnings
        if np.isnan(beam.pattern.field).any():
            view.warnings.append(f"The files hold {self.coverage}; the rest is left out.")
        if self.horizon_warnings:
            view.warnings.append(
                "This array faces along z, away from the horizon that this tab cuts and steers on. "
                "For its main beam, feed all ports on the Pattern tab and cut in elevation."
            )

    def ranging_warnings(self, response: ArrayResponse, only_pair: bool) -> list[str]:
        warnings = [f"{sentence(each)}." for each in response.notes]
        if self.is_one_cut:
            warnings.append(f"The files hold {self.coverage}, and tell of no other direction.")
        return warnings + self._polarisation_warnings

    @property
    def _polarisation_warnings(self) -> list[str]:
        held = _ONE_POLARISATION.get(self.array.patterns.holds)
        return [f"The files hold {held}."] if held else []

    def opened(self, view: dict[str, Any]) -> tuple[Subject, dict[str, Any]]:
        view = opening_view(self.array) | view
        view = {"map-channels": view["ranging-channel"]} | view
        pulse = ChannelPulse(int(view["ranging-channel"]))
        return ImportedSubject(self.array.replaced(pulse=pulse).tuned_to(pulse.centre / GHZ)), view


def opening_view(array: ImportedArray) -> dict[str, Any]:
    """Gives the options that an imported array opens with.

    They show Ranging, on a channel that its files hold, toward where the array faces.
    """
    patterns = array.patterns
    channel, (x, y, z) = str(ImportedSubject(array).usual_channel), patterns.strongest_direction
    front = broadside(array, (1, 2))
    faces = np.arctan2(y, x) if np.hypot(x, y) > FACING else front
    plane, at = patterns.cut or (
        ("elevation", np.degrees(front) + 90) if z > FACING else ("azimuth", 90.0)
    )
    theta = at if plane == "azimuth" else 1.0 if z > FACING else 90.0
    phi = round(float(at if plane == "elevation" else np.degrees(faces)) % 360, 6)
    power = (np.abs(patterns.sample[1]) ** 2).sum(axis=(0, 1, 2))
    side = "above" if plane == "elevation" else "back" if np.cos(faces - front) < 0 else "front"
    if side == "above":  # a mean over the sphere would not tell: it depends on the plane
        cut = array.field_of(np.ones((1, array.count)), np.array([array.frequency]), *_arc(phi))
        power = np.nansum(np.abs(cut) ** 2, axis=(0, 1, 2))
    field = ("theta", "phi")[int(power.argmax())]
    return {
        "tab": "ranging",
        **{"ranging-a": 1, "ranging-b": 2, "ranging-side": side, "ranging-channel": channel},
        "ranging-show": "bias" if len(patterns.frequencies) > 1 else "phase",
        "ranging-theta": theta if plane == "azimuth" else 90,
        **{"ranging-field": field, "pulse-field": field},
        **{"pulse-theta": float(np.clip(theta, 1, 179)), "pulse-phi": phi},
        "pattern-cut": plane,
        **({"pattern-theta": theta} if plane == "azimuth" else {"pattern-phi": phi % 180}),
    }


def _arc(phi_deg: float) -> tuple[Any, Any]:
    return np.radians(np.arange(0, 91.0, 5)), np.radians([phi_deg, phi_deg + 180])
