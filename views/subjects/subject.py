"""The interface between a view and its subject: scheduled results, abilities and wording."""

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
"""A function that computes some models, and is told if they may estimate their port currents."""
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
        """Gives the same subject, with these fields of its array changed."""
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
        """Gives the results of the `models` and the exact one, or meanwhile the fast models'."""

    @abstractmethod
    def port_sweep(
        self, scheduler: Scheduler, stopped: bool
    ) -> tuple[Array, Array | None, Network | None]:
        """Gives the band, the fed port's column of S over it, and the lone element's network.

        If the user has `stopped` a long sweep, it gives what has been solved so far.
        """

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
        """Gives the subject's shapes, for what far fields cannot show, or None if it has none."""
        return None

    @abstractmethod
    def models(self, wanted: Sequence[str]) -> list[str]:
        """Lists the models that the subject gives when those are wanted."""

    @property
    def coverage(self) -> str:
        """Says which directions the subject's data cover, or gives "" if there is no limit."""
        return ""

    @property
    def is_one_cut(self) -> bool:
        return False

    @property
    def usual_channel(self) -> int:
        return Receiver().channel

    def opened(self, view: dict[str, Any]) -> tuple["Subject", dict[str, Any]]:
        """Gives the subject and the options for a report, if only those in `view` were chosen."""
        return self, view

    # Its words.

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    def source(self) -> View:
        """Gives a view that says where the data come from. It is empty if they are solved here."""
        return View()

    @property
    @abstractmethod
    def sources(self) -> list[tuple[str, str]]:
        """Lists each thing that the results rest on, with where it came from."""

    @property
    def gain_kind(self) -> str:
        return "realised"

    @property
    def level_warnings(self) -> list[str]:
        """Lists the assumptions behind the subject's gains and voltages."""
        return []

    @property
    def port_warnings(self) -> list[str]:
        """Lists what may be wrong with the subject's S-parameters."""
        return []

    @property
    def horizon_warnings(self) -> list[str]:
        """Warns if figures on the horizon would miss the direction that the array faces."""
        return []

    @abstractmethod
    def pattern_note(self, models: Sequence[str] | None) -> str:
        """Gives the note for a cut that shows those `models`, or with None for the 3-D pattern."""

    @abstractmethod
    def ports_note(self, show: str) -> str: ...

    @abstractmethod
    def describe_beam(self, view: View, beam: BeamFigures | None) -> None:
        """Adds to the Beam view the assumptions behind its figures."""

    @abstractmethod
    def ranging_warnings(self, response: ArrayResponse, only_pair: bool) -> list[str]: ...
