"""Arrays of ideal points, whose far fields are written down in closed form."""

import numpy as np

from tests.support import C

BAND = np.arange(6.0e9, 7.01e9, 0.05e9)
CARRIER = 6.4896e9  # of channel 5


def unit_vectors(theta, phi):
    parts = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta) + 0 * phi
    return np.stack(parts, axis=-1)


def ffd(place_mm=(0, 0, 0), phase=None, delay=None, band=BAND, step=10, theta_deg=None, e_phi=0):
    """E_theta = exp(j·(k·û·p + phase - 2·pi·(f - carrier)·delay)), so the two errors are apart.

    `phase` and `delay` are functions of theta and phi.
    """
    theta_deg = np.arange(0, 181, step) if theta_deg is None else np.array(theta_deg)
    phi_deg = np.arange(0, 361, step)
    theta, phi = np.meshgrid(np.radians(theta_deg), np.radians(phi_deg), indexing="ij")
    ahead = unit_vectors(theta, phi) @ np.array(place_mm) * 1e-3
    lines = [f"{a[0]} {a[-1]} {len(a)}" for a in (theta_deg, phi_deg)]
    lines.append(f"Frequencies {len(band)}")
    for f in band:
        turn = 2 * np.pi * f * ahead / C + (phase(theta, phi) if phase else 0)
        field = np.exp(
            1j * (turn - 2 * np.pi * (f - CARRIER) * (delay(theta, phi) if delay else 0))
        )
        lines.append(f"Frequency {f:.9e}")
        lines += [
            f"{e.real:.7f} {e.imag:.7f} {e_phi * e.real:.7f} {e_phi * e.imag:.7f}"
            for e in field.ravel()
        ]
    return "\n".join(lines) + "\n"


def index(places_mm, stem="port"):
    rows = (
        f"P{n}:1 {stem}_{n} " + " ".join(f"{mm * 1e-3:e}" for mm in place)
        for n, place in enumerate(places_mm, 1)
    )
    return "Source Name File Name X Y Z\n" + "\n".join(rows) + "\n"


def saved(folder, *texts, suffix="ffd"):
    paths = [folder / f"port_{n}.{suffix}" for n in range(1, len(texts) + 1)]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    return paths


def dipole_field(theta, phi, moment, place_mm, frequency):
    """(E_theta, E_phi) of a short dipole: its moment's part across the direction, with the phase
    exp(+jk·û·p) of its place (Balanis, Antenna Theory, sections 4.2 and 6.2)."""
    along_theta = unit_vectors(theta + np.pi / 2, phi) @ moment
    along_phi = unit_vectors(np.pi / 2, phi + np.pi / 2) @ moment
    phase = np.exp(2j * np.pi * frequency / C * unit_vectors(theta, phi) @ place_mm * 1e-3)
    return np.stack([along_theta * phase, along_phi * phase], axis=-1)


def ffe_block(name, place_mm, origin_mm=(0, 0, 0), axes=None, moment=(0, 0, 1), **grid):
    """One configuration: that dipole as seen from `origin_mm`, in axes whose rows are U, V, N."""
    axes = np.eye(3) if axes is None else np.array(axes, float)
    thetas, phis = grid.get("thetas", range(0, 181, 10)), grid.get("phis", range(0, 361, 10))
    theta, phi = (each.ravel() for each in np.meshgrid(thetas, phis))
    local = axes @ moment, axes @ np.subtract(place_mm, origin_mm)
    field = dipole_field(np.radians(theta), np.radians(phi), *local, CARRIER)
    frame = {"Origin": np.array(origin_mm) * 1e-3, "U-Vector": axes[0], "V-Vector": axes[1]}
    lines = [
        f"#Configuration Name: {name}\n#Request Name: {grid.get('request', 'Sphere')}",
        f"#Frequency: {CARRIER}",
        *(f"#{key}: ({', '.join(f'{x:.8E}' for x in xyz)})" for key, xyz in frame.items()),
        f"#No. of Theta Samples: {len(thetas)}\n#No. of Phi Samples: {len(phis)}",
        '#"Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)"',
        *(" ".join(f"{x:.8f}" for x in row) for row in np.c_[theta, phi, field.view(float)]),
    ]
    return "\n".join(lines) + "\n"


def ffe(*blocks):
    return "##File Type: Far Field\n\n" + "\n".join(blocks)
