"""A real array, known by its ports' far fields. It stands where a Scenario does in the reviews."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ..array.models import FULL_WAVE
from ..array.solved import FieldSource
from ..array.sources import source_voltages
from ..checks import one_of, part_of
from ..errors import InputError, NoDataError, invalid
from ..geometry.frames import directions
from ..interpolation import along_first, spline_weights
from ..memory import PREPARED, Memo
from ..scenario.arrays import Custom
from ..scenario.beam import Beam
from ..scenario.driven import DrivenArray
from ..scenario.pulses import PULSES, ChannelPulse, GaussianPulse, Pulse
from ..scenario.scenario import check_fed, check_frequency, in_band
from ..shapes.element import Points
from ..units import GHZ, HIGHEST_GHZ, LOWEST_GHZ, MM, NS, Z0, Array, wavenumber
from .band import FileBand
from .phase_origin import ORIGINS, PositionFit, fit_positions
from .port_patterns import PortPatterns
from .ports import MeasuredPorts

_RINGING = 5 * NS  # `pulse_warnings` tells if it lasts longer
_STENCIL = 5  # frequencies on either side that a spline needs
_WIDEST_STEP = 0.25 * GHZ  # of a Touchstone file that covers a band: half a channel

_bands: Memo[FileBand] = Memo(PREPARED)
_fits: Memo[PositionFit] = Memo(PREPARED)


@dataclass(frozen=True, eq=False)
class ArrayFiles:
    """What an array's files hold, before the user has had a say."""

    patterns: PortPatterns
    positions_mm: Points = ()
    ports: MeasuredPorts | None = None
    indexed: bool = False  # the positions are from HFSS's index
    positions_name: str = ""  # of the files that gave them, if any did
    ports_name: str = ""


@dataclass(frozen=True)
class ImportedArray(DrivenArray, FieldSource):
    """Every port that is not fed stays as it was in the export, which is usually on 50 ohms."""

    patterns: PortPatterns
    positions_mm: Points
    phase_origin: str
    origin_basis: str = field(compare=False)  # why it is that one, in words
    ports: MeasuredPorts | None = None
    fed: int | str = 1
    frequency_ghz: float = 7.0
    pulse: Pulse = field(default_factory=GaussianPulse)
    beam: Beam = field(default_factory=Beam)
    doubt: str = field(default="", compare=False)  # why the positions may not be the files'
    positions_name: str = field(default="", compare=False)  # as in `ArrayFiles`
    ports_name: str = field(default="", compare=False)

    termination = Z0
    plane = None
    why_no_models = "an imported array’s shape is not known"
    band_name = "files’"

    def __post_init__(self) -> None:
        for name, kinds in (("pulse", PULSES), ("beam", (Beam,))):  # they may be given as dicts
            object.__setattr__(self, name, part_of(*kinds)(name, getattr(self, name)))
        check_frequency("frequency_ghz", self.frequency_ghz)
        if check_fed("fed", self.fed) == "all":
            self.beam.check_for(self.count)
        elif int(self.fed) > self.count:
            raise invalid("fed", self.fed, f'a port from 1 to {self.count}, or "all"')

    @classmethod
    def of(cls, files: ArrayFiles, positions_mm: Points = (), origin: str | None = None) -> Self:
        """Raises InputError for `positions` or `phase_origin`, if wrong or still needed."""
        patterns, count = files.patterns, len(files.patterns.names)
        if not (positions_mm := positions_mm or files.positions_mm):
            raise InputError(f"the files do not say where the {count} ports are", "positions")
        try:
            layout = Custom(positions_mm)
        except InputError as error:
            message = str(error).replace("array.positions_mm", "positions")
            raise InputError(message, "positions") from None
        if len(places := layout.xyz_mm() * MM) != count:
            raise InputError(f"there are {count} ports, but {len(places)} positions", "positions")
        fit = _fits.get_once((patterns.identity, layout), lambda: fit_positions(patterns, places))
        origin, basis = _chosen_origin(origin, fit, files.indexed)
        middle = patterns.frequencies[len(patterns.frequencies) // 2] / GHZ
        is_as_read = bool(files.positions_mm) and Custom(files.positions_mm) == layout
        array = cls(
            *(patterns, layout.positions_mm, origin, basis, files.ports),
            doubt=fit.doubt,
            positions_name=files.positions_name if is_as_read else "",
            ports_name=files.ports_name,
        )
        return array.tuned_to(middle)

    @property
    def places(self) -> Array:
        return np.array([[mm * MM for mm in (*each, 0.0)[:3]] for each in self.positions_mm])

    @property
    def reach(self) -> float:
        return float(np.linalg.norm(self.places, axis=1).max())

    @property
    def ringing(self) -> float:
        return _RINGING

    @property
    def source_delays(self) -> Array:
        """Seconds by which each source is late, with the files' own bulk delays."""
        own = self.band.delays
        return own + super().source_delays if self.fed == "all" else own[[self.lead_port - 1]]

    @property
    def band(self) -> FileBand:
        def measure() -> FileBand:
            unit, values = self.patterns.sample
            ahead = self._offsets @ unit.T  # [port, direction]
            k = wavenumber(1.0) * self.patterns.frequencies
            at_elements = values * np.exp(-1j * k[:, None] * ahead[:, None])[..., None]
            return FileBand.of(self.patterns.frequencies, at_elements)

        return _bands.get_once((self.patterns.identity, self._offsets.tobytes()), measure)

    def tuned_to(self, ghz: float) -> Self:
        """The same array at the files' nearest frequency."""
        own = self.patterns.frequencies[in_band(self.patterns.frequencies)] / GHZ
        return replace(self, frequency_ghz=float(own[np.abs(own - ghz).argmin()]))

    def fields(
        self,
        models: Sequence[str],
        band: Array,
        theta: Array,
        phi: Array,
        loads: Array,
        quick: bool,
    ) -> dict[str, Array]:
        """The files give one field, with their own loads. It stands where full-wave would."""
        return {FULL_WAVE: self.field_of(source_voltages(self, band), band, theta, phi)}

    def impedance(self, band: Array, coupled: bool = True) -> Array:
        s, one = self.scattering(band), np.eye(self.count)
        return np.asarray(Z0 * np.linalg.solve((1 + 1e-12) * one - s, one + s))

    def known_band(self, most_lost: float) -> tuple[float, float]:
        low, high = self.band.for_pulse(self.pulse, most_lost)
        return max(low, LOWEST_GHZ * GHZ), min(high, HIGHEST_GHZ * GHZ)

    def carrier_for(self, pulse: ChannelPulse) -> float:
        return self.band.carrier_for(pulse)

    def field_of(self, voltages: Array, frequencies: Array, theta: Array, phi: Array) -> Array:
        """r·E[frequency, theta, phi, 2] for voltages[frequency, port]; NaN where there is no data.

        Each port's position phase and bulk delay are taken out, what is left is interpolated in
        angle and frequency, and they are put back.
        """
        data, band = self.patterns, self.band
        if (past_pole := np.abs(theta - np.pi / 2) > np.pi / 2 + 1e-9).any():
            raise invalid("theta", float(np.degrees(theta[past_pole][0])), "from 0 to 180 degrees")
        by_theta, by_phi = data.weights(theta, phi)
        if not (known := np.outer(by_theta.any(axis=1), by_phi.any(axis=1))).any():
            raise NoDataError(f"the files lack these directions: they hold {data.coverage}", "grid")
        used, by_frequency = band.weights(frequencies)
        rows = np.flatnonzero(np.abs(by_theta).max(axis=0) > 1e-7)
        own, wanted = directions(data.theta[rows, None], data.phi), directions(theta[:, None], phi)

        def turned(hertz: Array, seconds: Array) -> Array:
            return np.asarray(np.exp(2j * np.pi * np.multiply.outer(hertz, seconds))[..., None])

        total = np.zeros((len(frequencies), len(theta), len(phi), 2), complex)
        to_seconds = wavenumber(1.0) / (2 * np.pi)
        for port in np.flatnonzero(voltages.any(axis=0)).tolist():
            delay = band.delays[port]
            lead = own @ self._offsets[port] * to_seconds - delay
            smooth = data.field[port, used][:, rows] * turned(data.frequencies[used], -lead)
            smooth = np.einsum("at,bp,ftpe->fabe", by_theta[:, rows], by_phi, smooth, optimize=True)
            lead = wanted @ self.places[port] * to_seconds - delay
            sent = along_first(by_frequency, smooth) * turned(frequencies, lead)
            sent[:, data.is_silent(port, theta, phi)] = 0
            total += sent * voltages[:, port, None, None, None]
        total[:, ~known] = np.nan
        return total

    def scattering(self, frequencies: Array) -> Array:
        """S[frequency, row, column] from the Touchstone file, with each entry's delay taken out
        for interpolating."""
        if self.ports is None:
            raise NoDataError(
                f"far fields say nothing of match or coupling; add the array's "
                f".s{self.count}p Touchstone file",
                "ports",
            )
        own, first = np.unique(self.ports.frequencies, return_index=True)
        low, high = np.searchsorted(own, [frequencies.min(), frequencies.max()])
        near = slice(max(low - _STENCIL, 0), high + _STENCIL)
        nodes, s = own[near], self.ports.s[first][near]
        weights = spline_weights(nodes, frequencies, degree=3)
        if (outside := ~weights.any(axis=1)).any():
            raise NoDataError(
                f"the Touchstone file covers {own[0] / GHZ:.4g}–{own[-1] / GHZ:.4g} GHz, and so "
                f"not {frequencies[outside][0] / GHZ:.4g} GHz",
                "ports",
            )
        turn = np.angle((s[1:] * s[:-1].conj()).sum(axis=0))
        rate = turn * (len(nodes) - 1) / max(np.ptp(nodes), 1)
        smooth = along_first(weights, s * np.exp(-1j * np.multiply.outer(nodes, rate)))
        return np.asarray(smooth * np.exp(1j * np.multiply.outer(frequencies, rate)))

    def ports_within(self, low: float, high: float) -> tuple[Array, Array, bool]:
        """Gives every frequency that the Touchstone file has from `low` to `high` hertz, with
        those edges where it has points round them; S at each; and whether they cover that band."""
        if self.ports is None:
            return np.zeros(0), np.zeros((0, self.count, self.count)), False
        every, edges = self.ports.frequencies, np.array([low, high])
        own, inside = np.unique(every), (every >= low - 1) & (every <= high + 1)
        below = np.r_[-np.inf, own][np.searchsorted(own, edges + 1)]
        above = np.r_[own, np.inf][np.searchsorted(own, edges - 1)]
        edges = edges[above - below <= _WIDEST_STEP + 1]
        band = np.r_[every[inside], edges]
        s = np.concatenate([self.ports.s[inside], *(self.scattering(e) for e in edges[:, None])])
        return band, s, len(edges) == 2 and np.diff(np.sort(band)).max() <= _WIDEST_STEP + 1

    @property
    def _offsets(self) -> Array:
        """Each element's place, as seen from the origin of its file's phase."""
        return self.places * (self.phase_origin == "array")


def _chosen_origin(asked: str | None, fit: PositionFit, indexed: bool) -> tuple[str, str]:
    """The origin, and why it is that one."""
    shown, but = fit.origin, f"; but {fit.doubt}" if fit.doubt else ""
    if asked:
        although = "" if shown in (None, asked) else ", although the data suggest the other"
        return one_of(ORIGINS)("phase_origin", asked), f"as you chose{although}{but}"
    if shown:
        basis = "as the data suggest" if fit.doubt else "as the data show"
        if shown == "array" and indexed:
            basis += ", although HFSS's index usually means the other"
        return shown, basis + but
    if indexed:
        return "element", f"as in HFSS's exports; the data do not settle it{but}"
    cause = fit.doubt or "the data do not show where the phase is referred"
    raise InputError(f"{cause}; choose the phase origin", "phase_origin")
