"""A row of antennas on one board, and how the board stretches when their spacing changes."""

from dataclasses import dataclass

import numpy as np

from ...units import Array


@dataclass(frozen=True)
class Row:
    """Like antennas along x, centred on 0, in metres. A row of one never changes."""

    count: int = 1
    width: float = 0.0  # of one antenna's copper
    closest: float = 0.0  # this and the next are the range of the spacing
    widest: float = 0.0

    def openness_at(self, spacing: float) -> float:
        """Gives the parameter in which a model is interpolated: the root of the gap between the
        antennas, over that of the widest gap. Squeezed cells change fastest where the gap is
        narrow, and the root spreads that out."""
        if self.count == 1:
            return 1.0
        return float(np.sqrt((spacing - self.width) / (self.widest - self.width)))

    def spacing_at(self, openness: float) -> float:
        return self.width + openness**2 * (self.widest - self.width)

    def moves(self, x: Array, spacing: float) -> Array:
        """Gives how far each x on the widest board moves, to make that spacing. Each antenna moves
        as a whole, and what lies between two is squeezed evenly."""
        return np.interp(x, self.edges, self.ranks.repeat(2) * (spacing - self.widest))

    @property
    def edges(self) -> Array:
        """The left and the right of each antenna in turn, on the widest board."""
        return np.ravel(self.ranks[:, None] * self.widest + np.array([-0.5, 0.5]) * self.width)

    @property
    def ranks(self) -> Array:
        """Each antenna's place, in spacings from the middle."""
        return np.arange(self.count) - (self.count - 1) / 2
