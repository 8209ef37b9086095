"""Interpolation between an imported array's frequencies, and the checks on when it holds.

The frequencies may be enough to give a pulse's delay, or only one phase, or neither.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..errors import NoDataError
from ..interpolation import along_first, runs_of, spline_weights
from ..scenario.pulses import ChannelPulse, Pulse, power_spectrum
from ..units import GHZ, Array

MOST_ERROR = 0.01  # of the field, from interpolating: 0.6° of phase
_BREAK_STEPS = 3.5  # usual steps; a wider step separates two bands
_STENCIL = 5  # frequencies on either side that a spline needs
_MHZ = 1e6


@dataclass(frozen=True, eq=False)
class FileBand:
    """The frequencies of an array's files, and how well the field interpolates between them."""

    frequencies: Array
    delays: Array  # [port]: the bulk delay in seconds
    errors: Array  # [step]: RMS error of interpolating there, as a share of the field

    @classmethod
    def of(cls, frequencies: Array, field: Array) -> Self:
        """Estimates the bulk delays and the errors of interpolation from field[port, frequency,
        ...].

        Each port's phase must be referred to its own element.
        """
        if len(frequencies) == 1:
            return cls(frequencies, np.zeros(len(field)), np.zeros(0))
        field, steps = field.reshape(*field.shape[:2], -1), np.diff(frequencies)
        step = _usual_step(frequencies)
        usual = np.abs(steps - step) < 0.01 * step
        turns = (field[:, 1:] * field[:, :-1].conj()).sum(axis=-1)[:, usual].sum(axis=1)
        # A step fixes a delay only up to whole turns of phase. The first port's is taken as late
        # rather than early, and every other port's as near to the first's.
        first = (0.25 - np.angle(turns[0]) / (2 * np.pi)) % 1 - 0.25
        delays = (first - np.angle(turns * turns[0].conj()) / (2 * np.pi)) / step
        smooth = field * np.exp(2j * np.pi * np.outer(delays, frequencies))[..., None]
        smooth = (
            smooth.swapaxes(0, 1) / np.maximum(np.linalg.norm(field, axis=(1, 2)), 1e-30)[:, None]
        )
        errors = np.full(len(steps), np.inf)
        for run in runs_of(frequencies, _BREAK_STEPS * step):
            errors[run.start : run.stop - 1] = _step_errors(frequencies[run], smooth[run])
        return cls(frequencies, delays, errors)

    def weights(self, wanted: Array) -> tuple[Array, Array]:
        """Gives the indices of the files' frequencies that are needed, and weights[wanted,
        needed]."""
        own = self.frequencies
        nearest = np.searchsorted((own[1:] + own[:-1]) / 2, wanted)
        if (exact := np.abs(own[nearest] - wanted) < 1e-7 * wanted).all():
            needed, which = np.unique(nearest, return_inverse=True)
            return needed, np.eye(len(needed))[which]
        if (lacking := ~exact & np.isinf(self._errors_at(wanted))).any():
            raise NoDataError(
                f"the files have no data at {wanted[lacking][0] / GHZ:.5g} GHz: "
                f"they {self._coverage}",
                "frequency",
            )
        if np.sqrt(np.mean(self._errors_at(wanted[~exact]) ** 2)) > 10 * MOST_ERROR:
            raise NoDataError(
                "the files' frequency step is too coarse to interpolate; ask for their own "
                "frequencies",
                "frequency",
            )
        needed = np.arange(
            max(nearest.min() - _STENCIL, 0), min(nearest.max() + _STENCIL, len(own))
        )
        wanted = np.where(exact, own[nearest], wanted)
        return needed, spline_weights(own[needed], wanted, widest=_BREAK_STEPS * _usual_step(own))

    def known_among(self, wanted: Array) -> tuple[Array, bool]:
        """Gives the frequencies at which the field is known, and whether they include all `wanted`.

        They are the files' own from the first `wanted` to the last, and those wanted that can be
        interpolated.
        """
        own = self.frequencies
        is_own = np.abs(own[:, None] - wanted).min(axis=0) < 1e-7 * wanted
        is_known = is_own | (self._errors_at(wanted) <= 10 * MOST_ERROR)
        inside = own[(own > wanted[0]) & (own < wanted[-1])]
        return np.union1d(inside, wanted[is_known]), bool(is_known.all())

    def for_pulse(self, pulse: Pulse, most_lost: float) -> tuple[float, float]:
        """Gives the edges, in hertz, of the files' unbroken band that holds most of the pulse.

        It raises NoDataError if that band leaves out more than the share `most_lost` of the pulse's
        energy, or is sampled too coarsely.
        """
        own, (hertz, power) = self.frequencies, power_spectrum(pulse)
        shares = power / power.sum()
        name = f"channel {pulse.channel}" if isinstance(pulse, ChannelPulse) else "this pulse"
        tail = 1e-4 if isinstance(pulse, ChannelPulse) else most_lost / 4
        low, high = hertz[np.searchsorted(shares.cumsum(), [tail, 1 - tail])]
        needed = f"{np.floor(low / 5e7) / 20:g}–{np.ceil(high / 5e7) / 20:g} GHz"
        if len(own) == 1:
            raise NoDataError(
                f"one frequency gives phase and angle but no delay; for {name}, export {needed}",
                "band",
            )
        ends = [
            (own[run][0], own[run][-1]) for run in runs_of(own, _BREAK_STEPS * _usual_step(own))
        ]
        within = [(hertz >= start) & (hertz <= end) for start, end in ends]
        best = int(np.argmax([shares[each].sum() for each in within]))
        if shares[kept := within[best]].sum() < 1 - most_lost:
            raise NoDataError(
                f"the band is too narrow for {name}: the files {self._coverage}, and its pulse "
                f"needs {needed}",
                "band",
            )
        step = float(np.diff(own)[self._steps_at(hertz[kept & (power > 0.1 * power.max())])].max())
        error = np.sqrt(shares[kept] @ self._errors_at(hertz[kept]) ** 2)
        width = shares.sum() / shares.max() * (hertz[1] - hertz[0])
        if step > 0.51 * width or error > MOST_ERROR:
            raise NoDataError(
                f"the frequency step of {step / _MHZ:.4g} MHz is too coarse for {name}; export "
                f"{needed} in steps of {min(step / 2, width / 10) / _MHZ:.0f} MHz or less",
                "band",
            )
        return float(ends[best][0]), float(ends[best][1])

    def carrier_for(self, pulse: ChannelPulse) -> float:
        """Gives the frequency at which to read a phase, for files that cannot give a pulse.

        That is the channel's centre if it can be interpolated, and else the files' nearest.
        """
        own, centre = self.frequencies, np.array([pulse.centre])
        around = self._errors_at(centre + pulse.bandwidth * np.linspace(-0.5, 0.5, 21))
        if np.isfinite(around[10]) and around[np.isfinite(around)].max() < MOST_ERROR:
            return pulse.centre
        nearest = float(own[np.abs(own - centre).argmin()])
        if len(own) > 1 and abs(nearest - pulse.centre) > 0.51 * pulse.bandwidth:
            raise NoDataError(
                f"the files have no frequency in channel {pulse.channel}, at "
                f"{pulse.centre / GHZ:.2f} GHz: they {self._coverage}",
                "channel",
            )
        return nearest

    @property
    def _coverage(self) -> str:
        """The clause of an error message that says which bands the files cover."""
        own = self.frequencies
        runs = [own[run] / GHZ for run in runs_of(own, _BREAK_STEPS * _usual_step(own))][:4]
        spans = ("–".join(dict.fromkeys(f"{f:.4g}" for f in each[[0, -1]])) for each in runs)
        return f"cover {' and '.join(spans)} GHz"

    def _steps_at(self, wanted: Array) -> Array:
        """Gives the index of the step in which each wanted frequency lies."""
        return np.asarray(
            (np.searchsorted(self.frequencies, wanted) - 1).clip(0, len(self.errors) - 1)
        )

    def _errors_at(self, wanted: Array) -> Array:
        """Gives the error of interpolating at each frequency, which is infinite outside the
        band."""
        own = self.frequencies
        inside = (wanted >= own[0]) & (wanted <= own[-1]) & (len(own) > 1)
        return np.where(inside, np.r_[self.errors, np.inf][self._steps_at(wanted)], np.inf)


def _usual_step(frequencies: Array) -> float:
    """Gives the median step between the frequencies."""
    steps = np.sort(np.diff(frequencies))
    return float(steps[(len(steps) - 1) // 2]) if steps.size else 0.0


def _step_errors(nodes: Array, values: Array) -> Array:
    """Estimates the relative error of interpolation in the middle of each step.

    The estimate is the spline's difference from one of lower degree. With only two nodes, that
    depends on how far their values are from each other.
    """
    size = np.sqrt(np.mean(np.abs(values) ** 2)) + 1e-30
    errors = np.zeros(len(nodes) - 1)
    for start in range(0, len(errors), 50):  # in stretches, to keep the matrices small
        steps, near = slice(start, start + 50), slice(max(start - _STENCIL, 0), start + 56)
        middles, degree = ((nodes[1:] + nodes[:-1]) / 2)[steps], min(5, len(nodes) - 1)
        fine, rough = (
            spline_weights(nodes[near], middles, each)
            for each in (degree, 3 if degree == 5 else degree - 1)
        )
        missed = along_first(fine - rough, values[near]).reshape(len(middles), -1)
        errors[steps] = np.sqrt(np.mean(np.abs(missed) ** 2, axis=1)) / size
    return errors
