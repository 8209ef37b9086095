"""A `DrivenArray` whose fields and network are solved from its scene."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from ..scenario.arrays import distinct_elements
from ..scenario.driven import DrivenArray
from ..solver.scene import Scene
from ..units import GHZ, HIGHEST_GHZ, LIGHT_SPEED, LOWEST_GHZ, Array
from .circuit import port_currents, port_loads, source_voltages
from .models import ALONE, FULL_WAVE, MODELS, emitted
from .sweep import ArraySweep, in_batches


class SolvedArray(DrivenArray):
    band_name = "solved"

    illumination: str

    @property
    @abstractmethod
    def scene(self) -> Scene:
        """All the metal, as the solver sees it."""

    @property
    def models(self) -> tuple[str, ...]:
        return super().models if self.why_no_models else (*MODELS, ALONE)

    @property
    def is_lossless(self) -> bool:
        return all(shape.is_lossless for shape in self.scene.shapes)

    @property
    def has_known_loss(self) -> bool:
        return not self.is_lossless

    def fields(
        self,
        models: Sequence[str],
        band: Array,
        theta: Array,
        phi: Array,
        loads: Array,
        quick: bool,
    ) -> dict[str, Array]:
        kinds = {
            name: self.coupling_for(name, loads, quick) for name in models if name in self.models
        }

        def run(sweep: ArraySweep) -> list[Array]:
            currents = {kind: self._currents(sweep, kind, loads) for kind in set(kinds.values())}
            return [emitted(name, sweep, currents[kinds[name]], theta, phi) for name in kinds]

        # Only these models, and a full-wave Z, hold many values for each pair of elements.
        is_heavy = not {FULL_WAVE, "sc-double", "sc-multiple"}.isdisjoint([*kinds, *kinds.values()])
        directions = len(theta) * max(len(phi) // 4, 40)
        batches = in_batches(run, self.sweep(band), directions, 60 if is_heavy else 2)
        return dict(zip(kinds, map(np.concatenate, zip(*batches, strict=True)), strict=True))

    def impedance(self, band: Array, coupled: bool = True) -> Array:
        kind = FULL_WAVE if coupled else "none"
        return np.concatenate(in_batches(lambda run: run.impedance(kind), self.sweep(band)))

    def known_band(self, most_lost: float) -> tuple[float, float]:
        return LOWEST_GHZ * GHZ, HIGHEST_GHZ * GHZ

    def sweep(self, frequencies: Array | float) -> ArraySweep:
        band = np.atleast_1d(frequencies)
        return ArraySweep(self.scene.over(band), band, self.illumination)

    def coupling_for(self, model: str, loads: Array, quick: bool = False) -> str:
        """Which Z matrix gives a model's port currents; see `ArraySweep.impedance`. A lone current
        is the isolated one, as in equation 7."""
        if model == FULL_WAVE:
            return FULL_WAVE
        if model in ("isolated", ALONE) or np.isfinite(loads).sum() < 2:
            return "none"
        return "estimate" if quick else FULL_WAVE

    def model_currents(self, sweep: ArraySweep, model: str) -> Array:
        """A model's port currents: [frequency, port]."""
        loads = port_loads(self)
        return self._currents(sweep, self.coupling_for(model, loads), loads)

    def _currents(self, sweep: ArraySweep, coupling: str, loads: Array) -> Array:
        voltages = source_voltages(self, sweep.frequencies)
        return port_currents(sweep.impedance(coupling), loads, voltages)

    @property
    def places(self) -> Array:
        return self.scene.port_places

    @property
    def origins(self) -> Array:
        return self.scene.places

    @property
    def reach(self) -> float:
        return self.scene.reach

    @property
    def lead_body(self) -> int:
        """The index in the scene of the body that has the lead port."""
        return int(self.scene.port_bodies[self.lead_port - 1])

    @property
    def lead_slot(self) -> int:
        """Which of that body's ports it is."""
        return int(self.scene.port_slots[self.lead_port - 1])

    @property
    def lead_share(self) -> float:
        """The share that it has of its whole shape's impedance: half, if it is a monopole."""
        return 0.5 if self.scene.halved[self.lead_body] else 1

    @property
    def ringing(self) -> float:
        """Round trips along the outline. A slender body radiates less on each, so it needs more."""
        paths = (
            s.current_path * max(1, np.log(s.current_path / s.rod_radius))
            for s in self.scene.shapes
        )
        return float(10 * 2 * max(paths) / LIGHT_SPEED)

    @property
    def is_known_all_round(self) -> bool:
        return not self.plane

    def distinct_ports(self, all_round: bool) -> list[int | str]:
        """Only like round elements, with nothing else near, have their layout's symmetries."""
        if all_round and self.scene.level and len(self.scene.poses) == 1:
            return [*distinct_elements(self.positions)]
        return super().distinct_ports(all_round)

    @property
    def mirror_line(self) -> float | None:
        if not all(shape.even_in_y for shape in self.scene.shapes):
            return None
        places = (self.origins - self.origins[0]) @ np.array([1, 1j, 0])
        turns = [pose.turn for pose in self.scene.poses if not pose.shape.is_round]
        heading = turns[0] if turns else float(np.angle(places[np.abs(places).argmax()]))
        off_line = np.r_[places, np.exp(1j * np.array(turns))] * np.exp(-1j * heading)
        return heading if np.abs(off_line.imag).max() < 1e-9 else None
