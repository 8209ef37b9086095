"""A seeded random walk through the page, against a plain model of what the design should be."""

import random
from dataclasses import dataclass, field, replace

import pytest
from playwright.sync_api import expect

from core import Scenario
from formats.readers.link import read_link
from layouts.tours import STEPS

ELEMENTS = {"bicone": "Bicone", "dipole": "Thin dipole"}
TOUR = ["5", "6", "7"]


@dataclass(frozen=True)
class Design:
    spacing: float | str = 50  # text, if it is refused
    frequency: float = 7
    element: str = "bicone"
    diameter: float = 31  # the bicone's, whichever element is chosen
    load: float | str = "open"

    @property
    def scenario(self):
        element = {"diameter_mm": self.diameter} if self.element == "bicone" else {}
        array = {"spacing_mm": self.spacing}
        return Scenario(element | {"kind": self.element}, array, 1, self.load, self.frequency)


@dataclass(frozen=True)
class State:
    design: Design = field(default_factory=Design)  # as the controls have it
    good: Design = field(default_factory=Design)  # as it was last accepted
    pins: tuple[Design, ...] = ()
    step: str = ""  # of the tour
    aside: "State | None" = None

    @property
    def is_refused(self):
        return isinstance(self.design.spacing, str)

    def edited(self, **changes):
        now = replace(self, design=replace(self.design, **changes))
        return now if now.is_refused else replace(now, good=now.design)


class Walk:
    """Each `do_` method is a step. It acts on the page, and says what that should do."""

    def __init__(self, lab, seed, by_touch):
        self.lab, self.page, self.by_touch = lab, lab.page, by_touch
        self.chance, self.now = random.Random(seed), State()
        self.undone, self.done, self.last_box = [], [], None

    def go(self, state, box=None):
        mends = box == self.last_box == "spacing" and self.now.is_refused
        self.done += [] if mends else [self.now]
        self.now, self.undone, self.last_box = state, [], box

    def press(self, selector):
        button = self.page.locator(selector)
        button.tap() if self.by_touch else button.click()

    def type(self, control, name, value):
        """Half of the time the text is left in its box, and a button is pressed at once."""
        self.lab.box(control).fill(str(value))
        self.go(self.now.edited(**{name: value}), name)
        if self.chance.random() < 0.5:
            self.lab.box(control).press("Enter")
            return
        undo = [self.do_undo] if self.done[1:] else []  # else its button may still be disabled
        self.chance.choice([self.do_pin, self.do_pin, self.do_reload, *undo])()

    def other_than(self, value, choices):
        return self.chance.choice([each for each in choices if each != value])

    def do_spacing(self):
        self.type("spacing", "spacing", self.other_than(self.now.design.spacing, range(45, 90)))

    def do_slip(self):
        self.type("spacing", "spacing", self.other_than(self.now.design.spacing, ["x", "5o", "?"]))

    def do_frequency(self):
        self.type("frequency", "frequency", self.other_than(self.now.design.frequency, range(3, 9)))

    def do_element(self):
        element = self.other_than(self.now.design.element, ELEMENTS)
        self.lab.pick("element", ELEMENTS[element], "refused" if self.now.is_refused else "ready")
        self.go(self.now.edited(element=element))

    def do_diameter(self):
        if self.now.design.element != "bicone":
            return self.do_element()
        if not self.lab.box("bicone-diameter_mm").count():
            self.press("#shape-fold")
        diameter = self.other_than(self.now.design.diameter, [28, 31, 34])
        return self.type("bicone-diameter_mm", "diameter", diameter)

    def do_pin(self):
        self.press("#pin")
        is_made = len(self.now.pins) < 4 and not self.now.is_refused
        if is_made:
            self.go(replace(self.now, pins=(*self.now.pins, self.now.design)))
        else:
            expect(self.page.locator("#alert")).to_contain_text("Nothing was pinned")
            self.undone, self.last_box = [], None

    def do_pin_offline(self):
        self.page.route("**/_dash-update-component*", lambda route: route.abort())
        self.press("#pin")
        expect(self.page.locator("#offline")).to_be_visible()
        self.page.unroute_all()
        self.lab.problems.clear()
        if len(self.now.pins) < 4 and not self.now.is_refused:
            self.go(replace(self.now, pins=(*self.now.pins, self.now.design)))
        self.undone, self.last_box = [], None

    def do_unpin(self):
        if self.now.pins:
            self.press("[aria-label='Remove pin 1']")
            self.go(replace(self.now, pins=self.now.pins[1:]))

    def do_tour(self):
        """Starts one, or takes its next step."""
        if not self.now.step:
            self.press("#paper-tab")
            self.press("button:text-is('5 · Point sources fail')")
            after = State(step=TOUR[0], aside=self.now)
        elif self.now.step != TOUR[-1]:
            self.press("#tour-next")
            after = replace(self.now, step=TOUR[TOUR.index(self.now.step) + 1])
        else:
            return self.do_end_tour()
        shown = Scenario.from_dict(STEPS[after.step].scenario)
        design = Design(shown.array.size_mm, shown.frequency_ghz, load=shown.termination)
        expect(self.page.locator("#tour h2")).to_contain_text(
            f"Figure {after.step} ", timeout=60_000
        )
        return self.go(replace(after, design=design, good=design))

    def do_end_tour(self):
        self.press("#tour-end")
        self.go(self.now.aside)

    def travel(self, button, source, target):
        if source:
            self.press(button)
            target.append(self.now)
            self.now, self.last_box = source.pop(), None

    def do_undo(self):
        self.travel("#undo", self.done, self.undone)

    def do_redo(self):
        self.travel("#redo", self.undone, self.done)

    def do_reset(self):
        if self.now != State():
            with self.page.expect_response(
                lambda r: "reset.n_clicks" in (r.request.post_data or "")
            ):
                self.press("#reset")
            self.go(State())

    def do_reload(self):
        self.page.reload()
        self.undone, self.done, self.last_box = [], [], None

    def step(self):
        names = ["spacing", "slip", "frequency", "pin", "unpin", "tour", "undo", "undo", "undo"]
        names += ["redo", "redo", "reset", "reload", "pin_offline"]
        names += ["end_tour"] * 3 if self.now.step else ["element", "diameter", "diameter", "tour"]
        getattr(self, f"do_{(name := self.chance.choice(names))}")()
        return name

    def check(self):
        now, status = self.now, "refused" if self.now.is_refused else "ready"
        self.lab.settle(status)
        if not now.step and self.page.locator("#paper-panel").count():  # where the tour began
            self.press("#pattern-tab")
            self.lab.settle(status)
        scenario, view = read_link(self.lab.link())
        assert (scenario, view["tour"]) == (now.good.scenario, now.step)
        assert [*map(Scenario.from_dict, view["pins"])] == [each.scenario for each in now.pins]
        expect(self.page.locator("#pins tbody tr")).to_have_count(len(now.pins))
        expect(self.page.locator("#tour h2")).to_have_count(int(bool(now.step)))
        for name in ("spacing", "frequency"):
            text = str(getattr(now.design, name)).removesuffix(".0")
            assert self.lab.box(name).input_value().removesuffix(".0") == text


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "by_touch"), [(1, False), (2, True), (4, True)])
def test_nothing_typed_pinned_or_set_aside_is_lost(visit, seed, by_touch):
    device = {"has_touch": True} if by_touch else {}
    walk = Walk(visit(1366, 1024, **device), seed, by_touch)
    for _ in range(30):
        print(walk.step(), walk.now)
        walk.check()
