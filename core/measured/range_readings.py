"""A receiver's own readings against angle."""

from dataclasses import dataclass

from ..units import Array


@dataclass(frozen=True, eq=False)
class MeasuredRanging:
    angle_deg: Array  # [reading]
    from_broadside: bool  # or else it is the scene's azimuth
    pdoa_deg: Array | None
    range_error_mm: Array | None
