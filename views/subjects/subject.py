"""What a view may ask of its subject: results in good time, what it can do, and its own words."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from core import Scenario
from core.array.network import Network
from core.measured.array import ArrayFiles
from core.reviews.beam import BeamFigures
from core.reviews.response import ArrayResponse, Receiver
from core.scenario.driven import DrivenArray
from core.units import Array
from formats.readers.results import Overlaid
from layouts.view import View

from ..scheduler import Scheduler

T = TypeVar("T")
Models = Sequence[str]
OfModels = Callable[[Models, bool], dict[str, T]]
"""Computes some models, and is told whether they may estimate their port currents."""
Band = Sequence[float] | None
"""The frequencies that some work needs; None for those of the array's pulse."""


class Overlay(NamedTuple):
    id: str
    name: str
    data: Overlaid | ArrayFiles
    joins: str = ""  # the id of the imported array whose own S-parameters the user says these are


@dataclass
class ByModel(Generic[T]):
    results: dict[str, T]
    pending: list[str]
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Subject(ABC):
    array: DrivenArray
    overlays: tuple[Overlay, ...] = ()  # the user's files, to be drawn over it

    exact_name: ClassVar[str]  # of the curve that no approximation gives

    def replaced(self, **changes: Any) -> Self:
        """The same subject, with these fields of its array changed."""
        return replace(self, array=self.array.replaced(**changes))

    @abstractmethod
    def exact(
        self, scheduler: Scheduler, band: Band, key: Hashable, compute: Callable[[], T]
    ) -> T | None:
        """Schedules work on the array's exact response. Gives its result, or None for now."""

    @abstractmethod
    def by_model(
        self, scheduler: Scheduler, band: Band, models: Models, key: Hashable, compute: OfModels[T]
    ) -> ByModel[T]:
        """Schedules the `models` and the exact result; while that is on its way, the fast ones."""

    @abstractmethod
    def port_sweep(self, scheduler: Scheduler) -> tuple[Array, Array | None, Network | None]:
        """The band; the fed port's column of S over it; and the fed element's network alone."""

    def work_ahead(
        self, tab: str, bands: Iterator[Array], scheduler: Scheduler
    ) -> "Subject | None":
        """Starts the idle-time work that a later drag on that tab will need.

        `bands` yields the frequencies of each solution that the tab shows. If the work has made a
        reduced-order model for the first, the result is a subject that answers from that model.
        """
        return None

    def solver_warnings(self, bands: Iterator[Array], scheduler: Scheduler) -> list[str]:
        """Lists what the solver's own checks have found in its solutions over those bands."""
        return []

    # What it can do.

    @property
    def scenario(self) -> Scenario | None:
        """Its shapes, for what far fields alone cannot give."""
        return None

    @abstractmethod
    def models(self, wanted: Sequence[str]) -> list[str]:
        """The models that it gives when those are wanted."""

    @property
    def coverage(self) -> str:
        """The directions that it has, in words; empty if they are not limited by data."""
        return ""

    @property
    def is_one_cut(self) -> bool:
        return False

    @property
    def usual_channel(self) -> int:
        return Receiver().channel

    def opened(self, view: dict[str, Any]) -> tuple["Subject", dict[str, Any]]:
        """Itself and the options for a report, when only those in `view` have been chosen."""
        return self, view

    # Its words.

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    def source(self) -> View:
        """Where its data come from, if they are not solved here."""
        return View()

    @property
    @abstractmethod
    def sources(self) -> list[tuple[str, str]]:
        """Each thing that its results rest on, and where that came from."""

    @property
    def gain_kind(self) -> str:
        return "realised"

    @property
    def level_warnings(self) -> list[str]:
        """What its gains and volts rest on."""
        return []

    @property
    def port_warnings(self) -> list[str]:
        """What may be wrong with its S-parameters."""
        return []

    @property
    def horizon_warnings(self) -> list[str]:
        """Says so if figures on the horizon would miss the way that it faces."""
        return []

    @abstractmethod
    def pattern_note(self, models: Sequence[str] | None) -> str:
        """What to see in a cut that has those `models`; or with None, in three dimensions."""

    @abstractmethod
    def ports_note(self, show: str) -> str: ...

    @abstractmethod
    def describe_beam(self, view: View, beam: BeamFigures | None) -> None:
        """Adds what the Beam view's figures assume."""

    @abstractmethod
    def ranging_warnings(self, response: ArrayResponse, only_pair: bool) -> list[str]: ...
