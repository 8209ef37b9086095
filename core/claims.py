"""The paper's claims, each tested on our own bicone, which has the paper's size and band.

The paper judges by eye. We read "agrees" as an RMS error of at most 10 % in the complex azimuth
pattern, at every one of 3, 5, 7 and 10 GHz. A criterion is never moved to make a claim hold.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .array.measures import pattern_error
from .array.models import FULL_WAVE
from .array.patterns import field_parts, pattern
from .progress import in_turn, stepwise
from .pulses.radiated import excitation, radiated_pulses
from .pulses.receiver import snrd_db
from .scenario.arrays import Circular, Custom, Linear
from .scenario.scenario import Scenario
from .shapes.board.printed import PrintedDipole
from .shapes.element import Element
from .shapes.flat.elements import FlatDipole
from .shapes.revolved.elements import Bicone, Dipole
from .units import GHZ, Array

AGREES_PERCENT = 10
AVERAGING_POINTS = 5
SECOND_ORDER_PERCENT = 33
SNRD_CLOSE_DB = 0.7
SNRD_NEAR_ZERO_DB = 0.2

_BAND = np.array([3, 5, 7, 10]) * GHZ
_SPACINGS = (50, 100, 200)
# Unlike each other, yet each has the paper's size and band. A test holds them to that.
OTHER_OUTLINES = (
    Bicone(cone_height_mm=8.5, rim_mm=8, cap_diameter_mm=3, feed_diameter_mm=3),
    Bicone(rim_mm=3, cap_diameter_mm=20, feed_diameter_mm=1.5, gap_mm=0.8),
    Bicone(rim_mm=6, cap_diameter_mm=7, feed_diameter_mm=1.5, gap_mm=0.8),
    Bicone(cone_height_mm=9.5, rim_mm=7, cap_diameter_mm=21, feed_diameter_mm=1.5, gap_mm=0.8),
)

_CHANNELS = np.array([6.5, 8]) * GHZ  # 5 and 9
_FLAT_SPACINGS = (19, 50)  # the first is half a wavelength on channel 9
_PAIR = Scenario()
_LOADED = replace(_PAIR, termination=50)
_LINE = Scenario(array=Linear(3))
_RING = Scenario(array=Circular(3))
_AZIMUTH = np.pi / 2, np.radians(np.arange(181))
_ELEVATION = np.radians(np.arange(10, 91, 5)), [0, np.pi / 2, np.pi]


@dataclass(frozen=True)
class Claim:
    claim: str
    source: str
    criterion: str
    figure: str
    holds: bool


Verdict = tuple[str, str, bool]
"""A test's criterion, the figure that it found, and whether that meets the criterion."""


def paper_claims() -> list[Claim]:
    """Tests each claim afresh. Figures in a row of four are at 3, 5, 7 and 10 GHz."""
    return stepwise(_tested, (*_CLAIMS, *_SLOW_CLAIMS))


def claims_in_turn() -> Iterator[list[Claim]]:
    """Yields the tested claims twice: first without the slow ones, and then all of them."""
    found: list[Claim] = []
    for more in in_turn(lambda rows: stepwise(_tested, rows), (_CLAIMS, _SLOW_CLAIMS)):
        yield (found := found + more)


def sc_errors_of_other_outlines() -> Array:
    """Gives the SC model's worst error at 50 mm, in %, for each of `OTHER_OUTLINES`.

    This shows whether the error is due to our choice of the bicone's outline.
    """
    return np.array(stepwise(lambda each: _error(Scenario(each), "sc").max(), OTHER_OUTLINES))


def _tested(row: tuple[str, str, Callable[[], Verdict]]) -> Claim:
    claim, source, test = row
    return Claim(claim, source, *test())


def _listed(values: Array, unit: str = "%", digits: int = 1) -> str:
    return " / ".join(f"{value:.{digits}f}" for value in values) + f" {unit}"


def _error(scenario: Scenario, model: str, band: Array = _BAND) -> Array:
    return 100 * pattern_error(pattern(scenario, model, band), pattern(scenario, FULL_WAVE, band))


def _size(field: Array) -> Array:
    return np.asarray(np.linalg.norm(field.reshape(len(field), -1), axis=1))


def _agrees(scenario: Scenario, model: str, band: Array = _BAND, where: str = "") -> Verdict:
    error = _error(scenario, model, band)
    criterion = f"error ≤ {AGREES_PERCENT} % {where}".strip()
    return criterion, _listed(error), bool(error.max() <= AGREES_PERCENT)


def _thin_dipoles_agree() -> Verdict:
    dipoles = replace(_LOADED, element=Dipole())
    return _agrees(dipoles, "point-source", _BAND[:1], "at 3 GHz, 50 mm, 50 Ω")


def _flat_pair_agrees(element: Element, model: str, spacing: int) -> Verdict:
    """Tests a model on two flat antennas, since the paper says that it suits any antenna."""
    pair = Scenario(element, Linear(2, spacing), termination=50)
    return _agrees(pair, model, _CHANNELS, "at 6.5 and 8 GHz, edge to edge, 50 Ω")


def _point_source_fails() -> Verdict:
    error = _error(_LOADED, "point-source")
    criterion = f"error > {AGREES_PERCENT} % at 50 mm, 50 Ω"
    return criterion, _listed(error), bool(error.min() > AGREES_PERCENT)


def _scattering_dominates() -> Verdict:
    parts = field_parts(_LOADED, FULL_WAVE, _BAND)
    ratio = _size(parts["scattered"].field) / _size(parts["coupled"].field)
    criterion = "scattered ÷ coupled > 1 at 50 mm, 50 Ω"
    return criterion, _listed(ratio, "×"), bool(ratio.min() > 1)


def _improves_with_distance() -> Verdict:
    error = np.array([_error(_PAIR.resized(spacing), "sc") for spacing in _SPACINGS])
    worst = " → ".join(f"{value:.1f}" for value in error.max(axis=1))
    criterion = "every error falls from 50 to 100 to 200 mm"
    return criterion, f"worst {worst} %", bool((np.diff(error, axis=0) < 0).all())


def _averaging_is_tolerable() -> Verdict:
    pairs = [_PAIR.resized(spacing) for spacing in _SPACINGS]
    added = np.array([(_error(pair, "sc-averaged") - _error(pair, "sc")).max() for pair in pairs])
    criterion = f"adds ≤ {AVERAGING_POINTS} points of error at 50, 100, 200 mm"
    return criterion, "adds " + _listed(added, "points"), bool(added.max() <= AVERAGING_POINTS)


def _second_order(scenario: Scenario) -> Verdict:
    none, single, double = (
        pattern(scenario, m, _BAND).field for m in ("isolated", "sc", "sc-double")
    )
    share = 100 * _size(double - single) / _size(single - none)
    criterion = f"double ≤ {SECOND_ORDER_PERCENT} % of single, RMS"
    return criterion, _listed(share, digits=0), bool(share.max() <= SECOND_ORDER_PERCENT)


def _three_as_two() -> Verdict:
    two = pattern(Scenario(array=Custom(((50, 0), (0, 0)))), FULL_WAVE, _BAND)
    difference = 100 * pattern_error(two, pattern(_LINE, FULL_WAVE, _BAND))
    criterion = f"full-wave patterns differ ≤ {AGREES_PERCENT} % at 50 mm"
    return criterion, _listed(difference), bool(difference.max() <= AGREES_PERCENT)


def _snrd(spacings: list[int], angles: tuple[object, object], limit: float, where: str) -> Verdict:
    largest = []
    for spacing in spacings:
        pair = _PAIR.resized(spacing)
        pulses = radiated_pulses(pair, ["sc", FULL_WAVE], *angles)
        largest.append(np.abs(snrd_db(pulses["sc"], pulses[FULL_WAVE], excitation(pair))).max())
    criterion = f"|SNRD| < {limit} dB {where}".strip()
    return criterion, _listed(np.array(largest), "dB", 3), bool(max(largest) < limit)


_snrd_in_azimuth = partial(_snrd, [50], _AZIMUTH, SNRD_CLOSE_DB, "")
_snrd_in_elevation = partial(_snrd, [50], _ELEVATION, SNRD_CLOSE_DB, "for θ ≥ 10°, φ = 0, 90, 180°")
_snrd_further_out = partial(_snrd, [100, 200], _AZIMUTH, SNRD_NEAR_ZERO_DB, "in azimuth")

# Each claim, where it is made, and its test.
_CLAIMS: tuple[tuple[str, str, Callable[[], Verdict]], ...] = (
    ("Point sources suffice for thin dipoles", "fig. 3", _thin_dipoles_agree),
    ("Point sources fail for bicones", "fig. 5", _point_source_fails),
    ("Scattering outweighs coupling in bicones", "sec. 3", _scattering_dominates),
    ("SC is satisfactory even at 50 mm", "fig. 6", partial(_agrees, _PAIR, "sc")),
    ("SC improves with distance", "sec. 4", _improves_with_distance),
    ("Averaging SC over azimuth is tolerable", "fig. 9", _averaging_is_tolerable),
    ("Double scattering is second order: ring of three", "fig. 12", partial(_second_order, _RING)),
    ("Double scattering is second order: row of three", "fig. 13", partial(_second_order, _LINE)),
    ("Three in line behave as two", "fig. 13", _three_as_two),
    ("SNRD is small at 5 cm, in azimuth", "fig. 20", _snrd_in_azimuth),
    ("SNRD is small at 5 cm, in elevation", "fig. 20", _snrd_in_elevation),
    ("SNRD is near 0 at 10 and 20 cm", "fig. 20", _snrd_further_out),
    *(
        (
            f"{words} for flat dipoles at {mm} mm",
            "our test",
            partial(_flat_pair_agrees, FlatDipole(), model, mm),
        )
        for model, words in (("point-source", "Point sources suffice"), ("sc", "SC holds"))
        for mm in _FLAT_SPACINGS
    ),
)
_SLOW_CLAIMS = tuple(
    (
        f"SC holds for printed dipoles on separate boards at {mm} mm",
        "our test",
        partial(_flat_pair_agrees, PrintedDipole(), "sc", mm),
    )
    for mm in _FLAT_SPACINGS
)
