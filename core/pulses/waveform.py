"""Band-limited signals, held as spectra and so known exactly at any instant."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..array.extremes import highest_crest
from ..errors import InputError
from ..units import Array
from .window import Window

_SAMPLES_PER_CYCLE = 16  # of the highest frequency
_ENVELOPE_SAMPLES = 5  # for each line of the spectrum
_STENCIL = 8
_VALUES_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Waveform:
    """One real signal for each direction, as a Fourier series. Time or frequency is the last
    axis."""

    window: Window
    spectrum: Array  # volts per hertz at window.frequencies

    def __getitem__(self, index: Any) -> Self:
        return replace(self, spectrum=self.spectrum[index])

    @property
    def times(self) -> Array:
        """The sample times in seconds, with 0 at the excitation's middle and the delay r/c left
        out."""
        count = 2 ** int(np.ceil(np.log2(_SAMPLES_PER_CYCLE * self.window.last)))
        return np.linspace(0, self.window.length, count, endpoint=False) + self.window.start

    @property
    def volts(self) -> Array:
        """The signal at `times`."""
        return self.analytic().real

    @property
    def energy(self) -> Array:
        """The integral of volts² over time."""
        return np.asarray(2 * (np.abs(self.spectrum) ** 2).sum(axis=-1) / self.window.length)

    def analytic(self, times: Array | None = None) -> Array:
        """Gives the analytic signal at `times`, or by default at `self.times`.

        Its real part is the signal, and its modulus is the envelope.
        """
        window, omega = self.window, 2 * np.pi * self.window.frequencies
        lines = 2 * self.spectrum / window.length
        if times is not None:
            # Frequencies are evenly spaced, so each wave is the one before times a fixed step.
            waves = np.empty((len(omega), len(times)), complex)
            waves[0], waves[1:] = (
                np.exp(1j * omega[0] * times),
                np.exp(2j * np.pi * times / window.length),
            )
            return np.asarray(lines @ np.cumprod(waves, axis=0, out=waves))
        padded = np.zeros((*lines.shape[:-1], len(self.times)), complex)
        padded[..., window.first : window.last + 1] = lines * np.exp(1j * omega * window.start)
        return np.fft.ifft(padded, norm="forward")

    def modulus_at(self, frequencies: Array) -> Array:
        """Gives |spectrum| between the window's frequencies, by local Lagrange interpolation."""
        lines = self.window.frequencies
        # With its delay taken out, the spectrum turns slowly from line to line.
        turn = np.angle((self.spectrum[..., 1:] * self.spectrum[..., :-1].conj()).sum(axis=-1))
        smooth = self.spectrum * np.exp(-1j * turn[..., None] * np.arange(len(lines)))
        nodes = np.arange(min(_STENCIL, len(lines)))
        place = (frequencies - lines[0]) * self.window.length
        first = (place.astype(int) + 1 - len(nodes) // 2).clip(0, len(lines) - len(nodes))
        total = np.zeros((*smooth.shape[:-1], len(frequencies)), complex)
        for node in nodes:
            others = nodes[nodes != node]
            weight = ((place - first)[:, None] - others).prod(axis=1) / (node - others).prod()
            total += weight * smooth[..., first + node]
        return np.abs(total)

    def correlated_with(self, template: "Waveform") -> Self:
        """Gives the cross-correlation ∫ signal(t)·template(t - tau) dt, as a signal in tau."""
        if template.window.frequencies.tolist() != self.window.frequencies.tolist():
            raise InputError(
                "the two waveforms have different frequencies; take both from one scenario",
                "template",
            )
        return replace(self, spectrum=self.spectrum * template.spectrum.conj())

    def peak(self, of_envelope: bool = False) -> tuple[Array, Array]:
        """Gives the time of the largest |signal| or envelope, and the analytic signal then.

        The time is refined between the samples.
        """
        times = self.envelope_times(_ENVELOPE_SAMPLES) if of_envelope else self.times
        step = times[1] - times[0]

        def highest(z: Array) -> Array:
            return highest_crest(np.abs(z if of_envelope else z.real))[0]

        when = times[self.reduce(highest, len(times) if of_envelope else 0)]
        for _ in range(3):  # Newton's method on the exact Fourier series
            value, rate, second_derivative = self.derivatives(when)
            slope, curvature = rate, second_derivative
            if of_envelope:
                slope, curvature = (
                    rate * value.conj(),
                    second_derivative * value.conj() + np.abs(rate) ** 2,
                )
            move = np.zeros(when.shape)
            np.divide(-slope.real, curvature.real, out=move, where=curvature.real != 0)
            move = move.clip(-step, step)
            when = when + move
        return when, value + move * (rate + move / 2 * second_derivative)

    def derivatives(self, when: Array) -> Array:
        """Gives the analytic signal and its first two derivatives, each signal at its own time."""
        window, omega = self.window, 2 * np.pi * self.window.frequencies
        waves = np.empty(self.spectrum.shape, complex)
        waves[...] = np.exp(2j * np.pi * when / window.length)[..., None]
        waves[..., 0] = np.exp(1j * omega[0] * when)
        lines = np.cumprod(waves, axis=-1, out=waves) * self.spectrum
        found: Array = lines @ (2 / window.length * (1j * omega[:, None]) ** np.arange(3))
        return np.moveaxis(found, -1, 0)

    def envelope_times(self, per_line: int) -> Array:
        """Gives times that resolve the envelope, with at least `per_line` for each spectral line.

        An envelope changes only as fast as the band is wide, whatever the carrier.
        """
        count = 2 ** int(np.ceil(np.log2(per_line * self.spectrum.shape[-1])))
        return np.linspace(0, self.window.length, count, endpoint=False) + self.window.start

    def reduce(self, measure: Any, envelope_samples: int = 0) -> Array:
        """Applies `measure` to the analytic samples [signal, time], a few signals at a time.

        If a count of `envelope_samples` is given, the samples are at `envelope_times`, and are
        shifted to baseband.
        """
        window = self.window
        flat = replace(self, spectrum=self.spectrum.reshape(-1, self.spectrum.shape[-1]))
        stride = max(1, _VALUES_AT_ONCE // (envelope_samples or len(self.times)))

        def samples(some: Waveform) -> Array:
            if not envelope_samples:
                return some.analytic()
            from_start = 2 / window.length * np.exp(2j * np.pi * window.frequencies * window.start)
            return np.fft.ifft(some.spectrum * from_start, envelope_samples, norm="forward")

        parts = [
            measure(samples(flat[i : i + stride])) for i in range(0, len(flat.spectrum), stride)
        ]
        return np.concatenate(parts).reshape(self.spectrum.shape[:-1])
