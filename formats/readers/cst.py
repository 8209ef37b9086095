"""CST far fields: source files (.ffs) and the ASCII export of a plot."""

import re

import numpy as np

from core.errors import brief
from core.measured.far_field import MeasuredPattern, MeasuredPatterns
from core.units import ETA, Array

from .numbers import complex_pairs, count_from, numbers_in, plain_separators, rows_of
from .results import BASES, Answers, Imported, MissingError, given_frequency, unreadable

_LABEL = re.compile(r"([^\[\]]{1,60})\[([^\[\]]{0,20})\]")
_WEAKEST_ZENITH = 1e-3  # of the peak field: below it, the solver's noise may rule
_STILL = 0.05
_QUANTITIES = {
    "dir": "directivity",
    "gain": "gain",
    "grlz": "realised gain",
    "rlzd": "realised gain",
    "real": "realised gain",
}


def read_ffs(text: str, _: str, __: Answers) -> Imported:
    """An .ffs file's far fields, read by the values' order, as writers' comments differ."""
    lines = [line.partition("//")[0] for line in text.lower().split("\n")]
    kind = next((index for index, line in enumerate(lines[:200]) if "farfield" in line), None)
    if kind is None:
        raise unreadable("the .ffs file's data type must be Farfield; multipoles are not read")
    numbers = numbers_in(plain_separators("\n".join(lines[kind + 1 :])).split("\n"), kind + 2)
    count = count_from(numbers[0] if numbers.size else 0, "the number of frequencies")
    at = 10 + 4 * count
    powers = rows_of(numbers[10:at], count, 4, "the list of powers and frequencies")

    patterns = []
    for index, (*_unused, stimulated, frequency) in enumerate(powers, 1):
        sizes = rows_of(numbers[at : at + 2], 1, 2, f"the heading of block {index}")[0]
        points = count_from(sizes[0], "the phi count") * count_from(sizes[1], "the theta count")
        end = at + 2 + 6 * points
        block = numbers[at + 2 : end if index < count else None]
        rows = rows_of(block, points, 6, f"block {index}")
        gain = ("realised gain", 2 * np.pi / (ETA * stimulated)) if stimulated > 0 else None
        field = complex_pairs(rows[:, 2:])
        patterns.append(MeasuredPattern.folded(frequency, rows[:, 1], rows[:, 0], field, gain))
        at = end
    moved = not np.allclose(numbers[1:10], [0, 0, 0, 0, 0, 1, 1, 0, 0])
    notes = ("the file's own position and axes are taken as ours",) if moved else ()
    return Imported(MeasuredPatterns.of(patterns), notes)


def read_cst_text(text: str, _: str, answers: Answers) -> Imported:
    lines = text.lower().split("\n")
    top = next((index for index, line in enumerate(lines) if "abs" in line and "phase" in line), 0)
    headings = _LABEL.findall(lines[top][:2000])
    labels = [(re.sub(r'[\s,;"]', "", name), unit.strip()) for name, unit in headings]
    names = [name for name, _unit in labels]
    in_degrees = all("deg" in unit for _name, unit in labels[:2])
    if len(names) < 7 or names[:2] != ["theta", "phi"] or not in_degrees:
        raise unreadable(
            f"the angle columns are {brief(' '.join(names[:2]))}, but must be Theta and Phi in "
            "degrees; export again in spherical coordinates"
        )
    body = ["" if line.lstrip().startswith("--") else line for line in lines[top + 1 :]]
    numbers = numbers_in(plain_separators("\n".join(body)).split("\n"), top + 2)
    rows = rows_of(numbers, None, len(labels), "the table")

    quantity = next(
        (kind for key, kind in _QUANTITIES.items() if names[2].startswith(f"abs({key}")), None
    )
    size = rows[:, [3, 5]]
    if labels[3][1].startswith("db"):
        size = 10 ** (size / 20)
    elif size.min() < 0:
        raise unreadable("a magnitude is negative, but the header does not say dB")
    elif quantity or "w" in labels[3][1]:  # a ratio of powers, or a power density
        size = np.sqrt(size)
    parts = size * np.exp(1j * np.radians(rows[:, [4, 6]]))
    components = {names[3][4:8]: parts[:, 0], names[5][4:8]: parts[:, 1]}
    field = _spherical(components, np.radians(rows[:, 0]), np.radians(rows[:, 1]), answers)
    gain = (quantity, 1.0) if quantity else None
    pattern = MeasuredPattern.folded(given_frequency(answers), rows[:, 0], rows[:, 1], field, gain)
    notes = [f"the field is the square root of {quantity}, not volts"] if quantity else []
    if "copo" in components:
        notes.append("co-polar is taken as Ludwig 3 along y, CST's default")
    return Imported(MeasuredPatterns.of([pattern]), tuple(notes))


def _spherical(parts: dict[str, Array], theta: Array, phi: Array, answers: Answers) -> Array:
    """The field as [point, (E_theta, E_phi)], from parts keyed by their first four letters."""
    if set(parts) == {"thet", "phi)"}:
        return np.column_stack([parts["thet"], parts["phi)"]])
    if set(parts) == {"left", "righ"}:
        left, right = parts["left"] / np.sqrt(2), parts["righ"] / np.sqrt(2)
        linear = np.column_stack([right + left, -1j * (right - left)])
        if _circular_basis(linear, theta, phi, answers) == "spherical":
            return linear
        return _from_ludwig_3(linear[:, 0], linear[:, 1], phi)
    for across, up in (("hori", "vert"), ("cros", "copo")):
        if set(parts) == {across, up}:
            return _from_ludwig_3(parts[across], parts[up], phi)
    raise unreadable(
        "the polarisation must be Theta/Phi, Horizontal/Vertical, Copol/Cross or Left/Right; "
        "export again in one of those"
    )


def _from_ludwig_3(across: Array, up: Array, phi: Array) -> Array:
    cos, sin = np.cos(phi), np.sin(phi)
    return np.column_stack([across * cos + up * sin, up * cos - across * sin])


def _circular_basis(linear: Array, theta: Array, phi: Array, answers: Answers) -> str:
    """The basis of Left and Right, which CST heads alike in both. The zenith is one direction
    whatever phi is, so there the Ludwig 3 components keep still, and the spherical ones turn."""
    zenith = np.abs(theta) < 1e-9
    given = linear[zenith]
    if zenith.any() and np.abs(given).max() > _WEAKEST_ZENITH * np.abs(linear).max():
        readings = {
            "ludwig3": given,
            "spherical": _from_ludwig_3(given[:, 0], given[:, 1], -phi[zenith]),
        }
        drift = {basis: np.abs(values - values[0]).max() for basis, values in readings.items()}
        still = [basis for basis in readings if drift[basis] < _STILL * np.abs(given).max()]
        if len(still) == 1:
            return still[0]
    if answers.basis is None:
        cause = "the file does not show in which basis Left and Right are; say which CST plotted"
        raise MissingError(cause, "basis", BASES)
    return answers.basis
