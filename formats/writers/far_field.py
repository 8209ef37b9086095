"""Embedded element patterns as HFSS .ffd and CST .ffs files."""

import io
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

import core
from core import Scenario
from core.array.models import FULL_WAVE
from core.array.patterns import Pattern
from core.errors import invalid
from core.geometry.frames import directions
from core.progress import stepwise
from core.scenario.arrays import distances
from core.scenario.scenario import frequencies_for
from core.units import GHZ, MM, Z0, Array, wavenumber

from .tables import to_csv

MAX_ROWS = 2_000_000  # about 120 MB of text

_README = """\
Embedded element patterns from UWB Array Lab {version}, at {band}.

Each file has 1 W incident on one port, with the other ports on 50 ohms. Fields are r*E in peak
volts, with the time factor exp(+jwt).

{phase}
"""
_PHASE = {
    "ffd": "As in HFSS's own exports, each file's phase is referred to its element. elements.txt\n"
    "lists them in metres: open it with pyaedt's FfdSolutionData, which adds their position phase.",
    "ffs": "Phase is referred to the array's origin, so add no position phase when you sum them.\n"
    "positions.csv lists the elements by their ports' numbers.",
}


def embedded_patterns_zip(scenario: Scenario, suffix: str, frequencies: Any = None) -> bytes:
    """One .ffd or .ffs file for each element, and a note on their conventions."""
    band = np.unique(frequencies_for(scenario, frequencies))
    theta, phi = _sphere(scenario, band[-1], suffix)
    if len(band) > (most := max(1, MAX_ROWS // (len(theta) * len(phi) * scenario.count))):
        allowed = f"at most {most}, to keep the files within {MAX_ROWS:,} rows"
        raise invalid("the number of frequencies", len(band), allowed)
    reflected = np.abs(core.network(scenario, band).s) ** 2

    def text(port: int) -> str:
        sent = core.pattern(
            replace(scenario, fed=port, termination=Z0), FULL_WAVE, band, theta, phi
        )
        if suffix == "ffd":
            return write_ffd(_referred_to(sent, scenario.places[port - 1]))
        column = reflected[..., port - 1]
        return write_ffs(sent, radiated=1 - column.sum(axis=1), accepted=1 - column[:, port - 1])

    places = list(enumerate(scenario.places, 1))
    note = _README.format(
        version=core.__version__,
        band=" to ".join(dict.fromkeys(f"{each / GHZ:g} GHz" for each in band[[0, -1]])),
        phase=_PHASE[suffix],
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", note)
        if suffix == "ffd":
            index = (
                f"Port{n}:1 element_{n} {x:.12e} {y:.12e} {z:.12e}\n" for n, (x, y, z) in places
            )
            archive.writestr("elements.txt", "Source Name  File Name  X  Y  Z\n" + "".join(index))
        else:
            x, y, z = (scenario.places / MM).round(9).T + 0.0
            table = {"x_mm": x, "y_mm": y, "z_mm": z, "port": np.arange(1, scenario.count + 1)}
            archive.writestr("positions.csv", to_csv(table))
        stepwise(
            lambda n: archive.writestr(f"element_{n}.{suffix}", text(n)),
            range(1, scenario.count + 1),
        )
    return packed.getvalue()


def write_ffd(pattern: Pattern) -> str:
    """For 1 W incident. Phi turns fastest."""
    spans = (
        f"{np.degrees(a[0]):g} {np.degrees(a[-1]):g} {len(a)}\n"
        for a in (pattern.theta, pattern.phi)
    )
    blocks = (
        f"Frequency {frequency:.9e}\n{_rows(field)}"
        for frequency, field in zip(pattern.frequencies, _per_watt(pattern), strict=True)
    )
    return "".join([*spans, f"Frequencies {len(pattern.frequencies)}\n", *blocks])


def write_ffs(pattern: Pattern, radiated: Array, accepted: Array) -> str:
    """For 1 W stimulated. Theta turns fastest."""
    powers = (
        f"{out:.6e}\n{taken:.6e}\n1.000000e+00\n{frequency:.9e}\n\n"
        for out, taken, frequency in zip(radiated, accepted, pattern.frequencies, strict=True)
    )
    header = (
        "// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n\n"
        f"// #Frequencies\n{len(pattern.frequencies)}\n\n// Position\n0 0 0\n\n// zAxis\n0 0 1\n\n"
        "// xAxis\n1 0 0\n\n// Radiated/Accepted/Stimulated Power , Frequency\n"
    )
    heading = (
        f"\n// >> Total #phi samples, total #theta samples\n{len(pattern.phi)} "
        f"{len(pattern.theta)}\n\n// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), "
        "Im(E_Phi):\n"
    )
    angles = np.stack(
        np.meshgrid(np.degrees(pattern.phi), np.degrees(pattern.theta), indexing="ij"), -1
    )
    blocks = (
        heading + _rows(np.concatenate([angles, field.swapaxes(0, 1)], axis=-1))
        for field in _per_watt(pattern)
    )
    return "".join([header, *powers, *blocks])


def _referred_to(pattern: Pattern, place: Array) -> Pattern:
    ahead = directions(pattern.theta[:, None], pattern.phi) @ place
    phase = np.multiply.outer(wavenumber(1.0) * pattern.frequencies, ahead)
    return replace(pattern, field=pattern.field * np.exp(-1j * phase)[..., None])


def _sphere(scenario: Scenario, frequency: float, suffix: str) -> tuple[Array, Array]:
    """Steps of 5°, or finer while the phase of the furthest element would turn too fast."""
    places = scenario.origins
    furthest = distances(places).max() if suffix == "ffd" else np.linalg.norm(places, axis=1).max()
    turning = wavenumber(frequency) * furthest
    step = next((each for each in (5, 3, 2) if each * turning <= 60), 1)
    return np.radians(np.arange(0, 181, step)), np.radians(np.arange(0, 361, step))


def _per_watt(pattern: Pattern) -> Array:
    """[frequency, theta, phi, (Re E_theta, Im E_theta, Re E_phi, Im E_phi)]."""
    return np.ascontiguousarray(pattern.field / np.sqrt(pattern.available_power)).view(float)


def _rows(values: Array) -> str:
    row = " ".join(["%.6e"] * values.shape[-1]) + "\n"
    rows: str = row * (values.size // values.shape[-1])
    return rows % tuple(values.ravel().tolist())
