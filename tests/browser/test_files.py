import numpy as np
import pytest
from playwright.sync_api import expect

import core
from formats.writers.tables import pattern_columns, to_csv
from formats.writers.touchstone import write_touchstone
from tests.files.samples import FILES


def upload(lab, name, text):
    with lab.page.expect_file_chooser() as chooser:
        lab.page.get_by_role("button", name="Open…", exact=True).click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def refused(lab, name, text, words):
    before = lab.names()
    upload(lab, name, text)
    expect(lab.page.locator("#alert")).to_contain_text(f"{name} was not opened")
    expect(lab.page.locator("#alert")).to_contain_text(words)
    lab.settle()
    assert lab.names() == before


def answer(lab, question, text):
    dialog = lab.page.get_by_role("dialog")
    expect(dialog).to_contain_text(question)
    box = dialog.get_by_role("textbox")
    box.fill(text) if box.count() else dialog.get_by_role("radio", name=text, exact=True).check()
    dialog.get_by_role("button", name="Continue").click()


def compared(lab, words):
    expect(lab.page.locator("#table")).to_contain_text(words, timeout=60_000)
    lab.settle()


def test_touchstone(lab):
    refused(lab, "cut.s2p", FILES["a.s2p"][:-9], "2-port")
    upload(lab, "ours.s2p", write_touchstone(core.network(core.Scenario(), np.arange(3, 9) * 1e9)))
    compared(lab, "0.000 RMS in |S|")
    assert "S21, ours.s2p" in lab.names()
    lab.type("count", 3)
    compared(lab, "2 ports and the array 3")


@pytest.mark.slow
def test_far_fields(lab):
    for name in ("a.ffd", "a.ffs", "a.ffe", "a.out", "a.txt", "pattern.csv"):
        refused(lab, name, FILES[name].replace("e-01", "e-O1"), "line ")
        upload(lab, name, FILES[name])
        if name == "a.txt":
            answer(lab, "does not state its frequency", "7e9")
            answer(lab, "in hertz?", "7")
        compared(lab, "no absolute scale" if name in ("a.ffd", "a.txt") else "absolute, by its")
        assert f"{name}, 7 GHz" in lab.names()
        lab.press(f"Remove {name}")

    name = "<b>mine<img src=x>.csv"
    upload(lab, name, to_csv(pattern_columns(core.pattern(core.Scenario(frequency_ghz=4)))))
    compared(lab, "0.0 % RMS")
    assert lab.value("frequency") == 4
    expect(lab.page.locator(".legend")).to_contain_text(name)
    assert lab.page.locator("main img").count() == 0


@pytest.mark.slow
def test_waveforms(lab):
    refused(lab, "scope.csv", FILES["scope.csv"].replace("-0.4000", "-0.9000"), "does not increase")
    upload(lab, "scope.csv", FILES["scope.csv"])
    answer(lab, "overlay, or as the excitation", "overlay")
    compared(lab, "fidelity 0.9")
    before = lab.curve("full-wave")

    upload(
        lab, "bare.csv", "\n".join(row.split(",")[1] for row in FILES["scope.csv"].splitlines()[1:])
    )
    answer(lab, "no time axis", "0.025")
    answer(lab, "overlay, or as the excitation", "excitation")
    expect(lab.page.locator("#pulse-kind")).to_have_text("From a file")
    lab.settle()
    assert lab.curve("full-wave").max() != pytest.approx(before.max(), rel=0.02)


@pytest.mark.slow
def test_scenario_positions_and_profile(lab):
    refused(lab, "design.json", '{"version": 9}', "upgrade")
    upload(lab, "design.json", FILES["design.json"])
    expect(lab.box("spacing")).to_have_value("45.5")
    lab.settle()

    refused(lab, "positions.csv", "x,y\n0,0\n5,0\n", "overlap")
    lab.page.evaluate(
        """text => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "positions.csv"));
            for (const type of ["dragenter", "drop"]) {
                const under = document.elementFromPoint(700, 400);
                under.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true }));
            }
        }""",
        FILES["positions.csv"],
    )
    expect(lab.box("positions")).to_have_value("40.5, 0\n-20, 35.25\n-20, -35")
    lab.settle()

    refused(lab, "profile.csv", "rho,z\n1,1\n9,9\n9,2\n0,9\n", "must not cross")
    upload(lab, "profile.csv", FILES["profile.csv"])
    expect(lab.page.locator("#key-figures")).to_contain_text("25 × 29 mm", timeout=60_000)


def test_columns_that_are_not_understood_are_asked_about(lab):
    upload(lab, "kammer.csv", "Drehscheibe;Pegel\n0;-40\n90;-43\n180;-46\n270;-43\n")
    dialog = lab.page.get_by_role("dialog")
    expect(dialog.locator("table")).to_contain_text("-46")
    for column, name in ((1, "Azimuth φ, deg"), (2, "Level, dB or dBm")):
        dialog.get_by_role("group", name=f"Column {column}").get_by_role("button").click()
        dialog.get_by_text(name, exact=True).click()
    dialog.get_by_role("button", name="Continue").click()
    answer(lab, "does not state its theta", "90°")
    answer(lab, "does not state its frequency", "6500 MHz")
    compared(lab, "no absolute scale")
    assert np.diff(lab.curve("kammer.csv, 6.5 GHz", "r")) == pytest.approx([-3, -3, 3], abs=1e-3)


@pytest.mark.slow
def test_saved_file_reopens_on_its_channel(lab):
    lab.tab("Ranging")
    lab.pick("ranging-channel", "9: 7.99 GHz")
    bias, saved = lab.figure("Largest range bias"), lab.download("Save the scenario")[1].read_text()
    lab.press("Reset")
    upload(lab, "saved.json", saved)
    expect(lab.page.locator("#ranging-channel")).to_have_text("9: 7.99 GHz")
    lab.settle()
    assert lab.figure("Largest range bias") == bias
