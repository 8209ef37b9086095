"""Embedded element patterns as HFSS .ffd and CST .ffs files."""

import io
import zipfile
from dataclasses import replace

import numpy as np

import core
from core import Scenario
from core.array.patterns import Pattern
from core.progress import stepwise
from core.units import MM, Z0, Array, wavenumber

_README = """\
Embedded element patterns from UWB Array Lab {version}, at {ghz:g} GHz.

Each file has 1 W incident on one port, with the other ports on 50 ohms. Fields are r*E in peak
volts, with the time factor exp(+jwt). Phase is referred to the array's origin, so add no
position phase when you sum them.

element  x_mm  y_mm
{positions}
"""


def embedded_patterns_zip(scenario: Scenario, suffix: str) -> bytes:
    """One .ffd or .ffs file for each element, and a note on their conventions."""
    theta, phi = _sphere(scenario)
    reflected = np.abs(core.network(scenario).s[0]) ** 2

    def text(port: int) -> str:
        sent = core.pattern(replace(scenario, fed=port, termination=Z0), theta=theta, phi=phi)
        if suffix == "ffd":
            return write_ffd(sent)
        column = reflected[:, port - 1]
        return write_ffs(sent, radiated=1 - column.sum(), accepted=1 - column[port - 1])

    rows = (f"{n}  {x:.4f}  {y:.4f}" for n, (x, y) in enumerate(scenario.positions / MM, 1))
    note = _README.format(
        version=core.__version__, ghz=scenario.frequency_ghz, positions="\n".join(rows)
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", note)
        stepwise(
            lambda n: archive.writestr(f"element_{n}.{suffix}", text(n)),
            range(1, scenario.count + 1),
        )
    return packed.getvalue()


def write_ffd(pattern: Pattern) -> str:
    """For 1 W incident, at the pattern's first frequency. Phi turns fastest."""
    spans = (
        f"{np.degrees(a[0]):g} {np.degrees(a[-1]):g} {len(a)}\n"
        for a in (pattern.theta, pattern.phi)
    )
    header = "".join(spans) + f"Frequencies 1\nFrequency {pattern.frequencies[0]:.9e}\n"
    return header + _rows(_per_watt(pattern))


def write_ffs(pattern: Pattern, radiated: float, accepted: float) -> str:
    """For 1 W stimulated, at the pattern's first frequency. Theta turns fastest."""
    header = (
        "// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n\n"
        "// #Frequencies\n1\n\n// Position\n0 0 0\n\n// zAxis\n0 0 1\n\n// xAxis\n1 0 0\n\n"
        "// Radiated/Accepted/Stimulated Power , Frequency\n"
        f"{radiated:.6e}\n{accepted:.6e}\n1.000000e+00\n{pattern.frequencies[0]:.9e}\n\n\n"
        f"// >> Total #phi samples, total #theta samples\n{len(pattern.phi)} "
        f"{len(pattern.theta)}\n\n// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), "
        "Im(E_Phi):\n"
    )
    angles = np.stack(
        np.meshgrid(np.degrees(pattern.phi), np.degrees(pattern.theta), indexing="ij"), -1
    )
    return header + _rows(np.concatenate([angles, _per_watt(pattern).swapaxes(0, 1)], axis=-1))


def _sphere(scenario: Scenario) -> tuple[Array, Array]:
    """Steps of 5°, or finer while the phase of the outermost element would turn too fast."""
    turning = wavenumber(scenario.frequency) * np.hypot(*scenario.positions.T).max()
    step = next((each for each in (5, 3, 2) if each * turning <= 60), 1)
    return np.radians(np.arange(0, 181, step)), np.radians(np.arange(0, 361, step))


def _per_watt(pattern: Pattern) -> Array:
    """[theta, phi, (Re E_theta, Im E_theta, Re E_phi, Im E_phi)]."""
    return np.ascontiguousarray(pattern.field[0] / np.sqrt(pattern.available_power)).view(float)


def _rows(values: Array) -> str:
    text = io.StringIO()
    np.savetxt(text, values.reshape(-1, values.shape[-1]), "%.6e")
    return text.getvalue()
