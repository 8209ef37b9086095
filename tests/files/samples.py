"""Small files in each format, written for these tests. The far fields hold one tilted dipole."""

import numpy as np

ETA = 376.730313


def field(theta_deg, phi_deg):
    """A short dipole along (1, 0, 2), off the origin. Valid for negative theta as it stands."""
    t, p = np.radians(theta_deg), np.radians(phi_deg)
    e_theta, e_phi = np.cos(t) * np.cos(p) - 2 * np.sin(t), -np.sin(p)
    phase = np.exp(1j * (0.4 + np.sin(t) * np.sin(p)))
    return e_theta * phase, e_phi * phase


def grid(thetas=range(0, 181, 30), phis=range(0, 360, 45)):
    """Theta fastest."""
    return [(t, p, *field(t, p)) for p in phis for t in thetas]


def parts(*values):
    return " ".join(f"{v.real:.6e} {v.imag:.6e}" for v in values)


def polar(value, decibels=False):
    size = 20 * np.log10(abs(value) + 1e-10) if decibels else abs(value)
    return f"{size:.6e} {np.angle(value, deg=True):.5f}"


def total_db(a, b):
    return 10 * np.log10(0.3 * (abs(a) ** 2 + abs(b) ** 2))


def ffd(frequencies=(7e9,), thetas=range(0, 181, 30), phis=range(0, 360, 45)):
    rows = "".join(f"{parts(*field(t, p))}\n" for t in thetas for p in phis)
    head = f"{thetas[0]} {thetas[-1]} {len(thetas)}\n{phis[0]} {phis[-1]} {len(phis)}\n"
    blocks = "".join(f"Frequency {f:.6e}\n{rows}" for f in frequencies)
    return head + (f"Frequencies {len(frequencies)}\n{blocks}" if frequencies else rows)


def ffs():
    rows = "".join(f"{p} {t} {parts(a, b)}\n" for t, p, a, b in grid(phis=range(0, 361, 45)))
    head = "// a source\n3.0\n\nFarfield\n// how many\n1\n0 0 0\n0 0 1\n1 0 0\n"
    return f"{head}// powers\n-1\n-1\n{2 * np.pi / (0.3 * ETA)}\n7e9\n\n// sizes\n9 7\n{rows}"


def cst(basis=("Theta", "Phi  "), quantity="V   ", unit="V  ", points=None):
    head = f"Theta [deg.]  Phi   [deg.]  Abs({quantity})[{unit}]  "
    head += "".join(f"Abs({name})[{unit}]  Phase({name})[deg.]  " for name in basis)
    lines = [head + "Ax.Ratio[dB ]", "-" * 60]
    for t, p, a, b in points or grid():
        cos, sin = np.cos(np.radians(p)), np.sin(np.radians(p))
        pair = {
            "Theta": (a, b),
            "Horiz": (a * cos - b * sin, a * sin + b * cos),
            "Left ": ((a - 1j * b) / 2**0.5, (a + 1j * b) / 2**0.5),
        }[basis[0]]
        lines.append(f"{t:.1f} {p:.1f} 1.0 {' '.join(polar(v, 'dB' in unit) for v in pair)} 40.0")
    return "\n".join(lines) + "\n"


def ffe(blocks=(("Sphere", 7e9),)):
    names = [
        "Theta",
        "Phi",
        "Re(Etheta)",
        "Im(Etheta)",
        "Re(Ephi)",
        "Im(Ephi)",
        "Gain(Theta)",
        "Gain(Phi)",
        "Gain(Total)",
    ]
    rows = "".join(f"  {t} {p} {parts(a, b)} 0 0 {total_db(a, b):.6f}\n" for t, p, a, b in grid())
    text = "##File Type: Far field\n##File Format: 7\n** a comment\n"
    for request, frequency in blocks:
        text += (
            f"\n#Request Name: {request}\n#Frequency: {frequency:.4E}\n#No. of Theta Samples: 7\n"
        )
        text += "#No. of Phi Samples: 8\n#Result Type: Gain\n# " + "".join(f'"{n}"' for n in names)
        text += "\n" + rows
    return text


def nec(range_m=None):
    factor = np.exp(-2j) / range_m if range_m else 1
    text = "  NUMERICAL ELECTROMAGNETICS CODE\n  FREQUENCY : 7.0000E+03 MHz\n\n"
    text += "  --- RADIATION PATTERNS ---\n\n"
    if range_m:
        text += f"  RANGE: {range_m:.4E} METERS\n"
        text += f"  EXP(-JKR)/R: {1 / range_m:.5E} AT PHASE: {np.degrees(-2):.4f} DEGREES\n\n"
    text += " -- ANGLES --  -- POWER GAINS --\n  THETA  PHI  VERTC  HORIZ  TOTAL\n"
    for t, p, a, b in grid():
        text += f" {t:.2f} {p:.2f} -999.99-999.99 {total_db(a, b):.5f} 0.0 0.0 "
        text += f"{'LINEAR' if t else ''} {polar(a * factor)} {polar(b * factor)}\n"
    return text + "\n\n  DATA CARD No: 6 EN 0 0\n"


def pattern_csv():
    rows = "".join(
        f"7.0,{t},{p},{parts(a, b).replace(' ', ',')},{total_db(a, b):.6f}\n"
        for t, p, a, b in grid()
    )
    return "freq_ghz,theta_deg,phi_deg,e_theta_re,e_theta_im,e_phi_re,e_phi_im,gain_dbi\n" + rows


TIMES_NS = np.arange(-40, 41) * 0.0125
VOLTS = (np.exp(-((TIMES_NS / 0.1) ** 2)) * np.cos(2 * np.pi * 6 * TIMES_NS)).round(7)

FILES = {
    "a.ffd": ffd(),
    "a.ffs": ffs(),
    "a.txt": cst(),
    "a.ffe": ffe(),
    "a.out": nec(),
    "pattern.csv": pattern_csv(),
    "a.s2p": "! 25 °C\n# GHz S MA R 50\n"
    "3.0 0.2 10.5 0.5 -20 0.1 30 0.3 40\n7.0 0.25 -15 0.4 -80 0.1 35 0.3 45\n",
    "a.ts": "[Version] 2.0\n# MHz Z RI\n[Number of Ports] 1\n[Number of Frequencies] 2\n"
    "[Reference] 20\n[Network Data]\n3000 75.5 -5\n7000 40.0 12\n[End]\n",
    "scope.csv": "Time (ns),Voltage (V)\n"
    + "".join(f"{t:.4f},{v:.7f}\n" for t, v in zip(TIMES_NS, VOLTS, strict=True)),
    "positions.csv": "x_mm,y_mm\n40.5,0\n-20,35.25\n-20,-35\n",
    "profile.csv": "rho_mm,z_mm\n1,0.5\n12.5,9\n0,14.5\n",
    "design.json": '{\n"array": {"kind": "circular", "radius_mm": 45.5},\n'
    '"termination": "short"\n}\n',
}
