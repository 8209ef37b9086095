"""An array that is known only by its ports' far fields. Reviews take it as they do a Scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ..array.models import FULL_WAVE
from ..array.solved import FieldSource
from ..array.sources import source_voltages
from ..checks import one_of, optional, part_of
from ..errors import InputError, NoDataError, invalid
from ..geometry.frames import directions
from ..interpolation import along_first, spline_weights
from ..memory import PREPARED, Memo
from ..scenario.arrays import Custom
from ..scenario.beam import Beam
from ..scenario.driven import DrivenArray
from ..scenario.pulses import PULSES, ChannelPulse, GaussianPulse, Pulse
from ..scenario.room import Room, Tag, check_tag_inside
from ..scenario.scenario import check_fed, check_frequency, in_band
from ..shapes.element import Points
from ..units import GHZ, HIGHEST_GHZ, LOWEST_GHZ, MM, NS, Z0, Array, wavenumber
from .band import FileBand
from .far_field import MeasuredPatterns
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
    """The contents of an array's files, before the user has chosen positions or a phase origin."""

    patterns: PortPatterns
    positions_mm: Points = ()
    ports: MeasuredPorts | None = None
    indexed: bool = False  # the positions are from HFSS's index
    positions_name: str = ""  # of the files that gave them, if any did
    ports_name: str = ""


@dataclass(frozen=True)
class ImportedArray(DrivenArray, FieldSource):
    """An array whose fields are interpolated from its embedded element patterns.

    Every port that is not fed stays as it was in the export, which is usually on 50 ohms.
    """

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
    room: Room | None = None
    tag: Tag | None = None

    termination = Z0
    plane = None
    why_no_models = "an imported array’s shape is not known"
    band_name = "files’"

    def __post_init__(self) -> None:
        for name, kinds in (("pulse", PULSES), ("beam", (Beam,))):  # they may be given as dicts
            object.__setattr__(self, name, part_of(*kinds)(name, getattr(self, name)))
        for name, kind in (("room", Room), ("tag", Tag)):
            object.__setattr__(self, name, optional(part_of(kind))(name, getattr(self, name)))
        check_tag_inside(self.room, self.tag)
        check_frequency("frequency_ghz", self.frequency_ghz)
        if check_fed("fed", self.fed) == "all":
            self.beam.check_for(self.count)
        elif int(self.fed) > self.count:
            raise invalid("fed", self.fed, f'a port from 1 to {self.count}, or "all"')

    @classmethod
    def of(cls, files: ArrayFiles, positions_mm: Points = (), origin: str | None = None) -> Self:
        """Builds the array from its files, and from any positions or phase origin that are given.

        It raises InputError for `positions` or `phase_origin`, if that is wrong or still needed.
        """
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

    @classmethod
    def of_one_port(cls, name: str, file: MeasuredPatterns) -> Self:
        """Makes a lone antenna from its far field, which need not have a phase."""
        return cls(PortPatterns.gathered([(name, file)]), ((0.0, 0.0),), "element", "")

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
        """The delay of each source in seconds, with the files' own bulk delays included."""
        own = self.band.delays
        return own + super().source_delays if self.fed == "all" else own[[self.lead_port - 1]]

    @property
    def band(self) -> FileBand:
        """The files' frequencies, with each port's bulk delay and the error of interpolation."""

        def measure() -> FileBand:
            unit, values = self.patterns.sample
            ahead = self._offsets @ unit.T  # [port, direction]
            k = wavenumber(1.0) * self.patterns.frequencies
            at_elements = values * np.exp(-1j * k[:, None] * ahead[:, None])[..., None]
            return FileBand.of(self.patterns.frequencies, at_elements)

        return _bands.get_once((self.patterns.identity, self._offsets.tobytes()), measure)

    def tuned_to(self, ghz: float) -> Self:
        """Gives the same array at the files' frequency that is nearest to `ghz`."""
        own = self.patterns.frequencies[in_band(self.patterns.frequencies)] / GHZ
        return replace(self, frequency_ghz=float(own[np.abs(own - ghz).argmin()]))

    def fields(
        self,
        models: Sequence[str],
        frequencies: Array,
        theta: Array,
        phi: Array,
        loads: Array,
        quick: bool,
    ) -> dict[str, Array]:
        """Gives the files' field under the name of full-wave. The loads are those of the export."""
        return {
            FULL_WAVE: self.field_of(source_voltages(self, frequencies), frequencies, theta, phi)
        }

    def impedance(self, frequencies: Array, coupled: bool = True) -> Array:
        """Gives Z from the Touchstone file's S, whatever `coupled` is."""
        s, one = self.scattering(frequencies), np.eye(self.count)
        return np.asarray(Z0 * np.linalg.solve((1 + 1e-12) * one - s, one + s))

    def known_band(self, most_lost: float) -> tuple[float, float]:
        low, high = self.band.for_pulse(self.pulse, most_lost)
        return max(low, LOWEST_GHZ * GHZ), min(high, HIGHEST_GHZ * GHZ)

    def carrier_for(self, pulse: ChannelPulse) -> float:
        return self.band.carrier_for(pulse)

    def field_of(self, voltages: Array, frequencies: Array, theta: Array, phi: Array) -> Array:
        """Gives r·E[frequency, theta, phi, 2] for voltages[frequency, port], or NaN without data.

        Each port's position phase and bulk delay are taken out. What is left is smooth, and is
        interpolated in angle and frequency before they are put back.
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

        def phase_factors(hertz: Array, seconds: Array) -> Array:
            return np.asarray(np.exp(2j * np.pi * np.multiply.outer(hertz, seconds))[..., None])

        total = np.zeros((len(frequencies), len(theta), len(phi), 2), complex)
        to_seconds = wavenumber(1.0) / (2 * np.pi)
        for port in np.flatnonzero(voltages.any(axis=0)).tolist():
            delay = band.delays[port]
            lead = own @ self._offsets[port] * to_seconds - delay
            smooth = data.field[port, used][:, rows] * phase_factors(data.frequencies[used], -lead)
            smooth = np.einsum("at,bp,ftpe->fabe", by_theta[:, rows], by_phi, smooth, optimize=True)
            lead = wanted @ self.places[port] * to_seconds - delay
            sent = along_first(by_frequency, smooth) * phase_factors(frequencies, lead)
            sent[:, data.is_silent(port, theta, phi)] = 0
            total += sent * voltages[:, port, None, None, None]
        total[:, ~known] = np.nan
        return total

    def scattering(self, frequencies: Array) -> Array:
        """Interpolates S[frequency, row, column] from the Touchstone file, by cubic splines.

        Each entry's delay is taken out first, and put back afterwards.
        """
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
        """Gives the Touchstone file's data from `low` to `high` hertz.

        The result is the frequencies, S at each, and whether they cover that band. The two edges
        are among the frequencies if the file has points close on either side of them.
        """
        if self.ports is None:
            return np.zeros(0), np.zeros((0, self.count, self.count)), False
        every, edges = self.ports.frequencies, np.array([low, high])
        own, inside = np.unique(every), (every >= low - 1) & (every <= high + 1)
        below = np.r_[-np.inf, own][np.searchsorted(own, edges + 1)]
        above = np.r_[own, np.inf][np.searchsorted(own, edges - 1)]
        edges = edges[above - below <= _WIDEST_STEP + 1]
        frequencies = np.r_[every[inside], edges]
        s = np.concatenate([self.ports.s[inside], *(self.scattering(e) for e in edges[:, None])])
        return (
            frequencies,
            s,
            len(edges) == 2 and np.diff(np.sort(frequencies)).max() <= _WIDEST_STEP + 1,
        )

    @property
    def _offsets(self) -> Array:
        """Each element's position [port, 3], relative to the phase origin of its own file."""
        return self.places * (self.phase_origin == "array")


def _chosen_origin(asked: str | None, fit: PositionFit, indexed: bool) -> tuple[str, str]:
    """Gives the phase origin to use, and the reason for it in words."""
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
