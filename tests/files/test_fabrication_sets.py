"""Sets as they really come. Those in faults/sets were written after public bug reports; each is a
board of 30 × 24 mm with a patch, a solid ground and three vias, unless its test says otherwise."""

import io
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from shapely import Polygon

from core import InputError
from formats.readers import read_path
from formats.readers.boards import read_artwork, read_board
from formats.readers.results import Answers, MissingError
from formats.writers.board import gerber_zip
from tests.boards import alone, dipole
from tests.files.drawings import dxf, gerber
from tests.files.fabrication import (
    GROUND,
    HOLES,
    PATCH,
    SLAB,
    disc,
    drills,
    job,
    kicad,
    layer,
    opened,
    patch_of,
    profile,
)
from tests.support import rectangle

SETS = Path(__file__).parent / "faults" / "sets"
VIAS = [21, 25, 29]


def read(name, **answers):
    usual = {"thickness": 1.6, "permittivity": 4.3, "port": "25,20"}
    return read_path(SETS / name, Answers(**usual | answers))


def area(rings):
    whole = Polygon()
    for each in rings:
        whole = whole.symmetric_difference(Polygon(each))
    return whole.area


def size(board):
    return np.ptp(board.outline_mm, axis=0).round(2).tolist()


@pytest.mark.parametrize(
    ("name", "answers", "slab", "vias"),
    [
        ("few-holes", {}, [30, 24], [21, 29]),
        ("blind-via", {"layers": "L1,L2"}, [30, 24], []),
        ("stacked-via", {"layers": "L1,L2"}, [30, 24], VIAS),
        ("stacked-via", {"layers": "L1,L3"}, [30, 24], VIAS),
        ("stacked-via", {"layers": "L1,L4"}, [30, 24], []),
        ("unplated", {}, [30, 24], [21]),
        ("stated-outline", {}, [40, 34], VIAS),
        ("outline-gap", {}, [40, 34], VIAS),
        ("outline-retraced", {}, [40, 34], VIAS),
        ("mask-as-copper", {}, [40, 34], VIAS),
        ("outer-frame", {}, [30, 24], VIAS),
        ("outer-frame", {"role": "GM1=outline"}, [70, 50], VIAS),
        ("panel", {"crop": "10,10,40,34"}, [30, 24], VIAS),
        ("panel", {"port": "89,20"}, [30, 24], VIAS),
        ("drill-offset", {"drill_shift": "-3,2"}, [30, 24], VIAS),
        *(
            (name, {}, [30, 24], VIAS)
            for name in (
                "unseen-gerber",
                "no-m48",
                "unseen-drill",
                "old-job",
                "stray-token",
                "subfolder",
            )
        ),
    ],
)
def test_a_set_gives_its_slab_its_copper_and_its_vias(name, answers, slab, vias):
    board = read(name, **answers).content
    assert (size(board), area(board.front_mm)) == (slab, pytest.approx(96))
    probe = board.ports[0].at_mm  # it is at 25, 20 in the files
    places = sorted(
        (25 + probe[0] - x, 20 + z - probe[1]) for x, z in (e.at_mm for e in board.vias)
    )
    assert np.ravel(places) == pytest.approx(np.ravel([(x, 25) for x in vias]), abs=2e-3)


def test_an_altium_plane_is_a_negative():
    board = read("negative-plane", layers="L1,L2", port="25,28").content
    assert area(board.back_mm) == pytest.approx(510)
    board = read("negative-plane", layers="L1,L2", port="25,30", role="gp1=copper").content
    assert area(board.back_mm) == pytest.approx(210)


@pytest.mark.parametrize("where", ["attribute", "image", "job"])
def test_a_negative_that_is_stated_gives_the_same_board_as_its_positive(where):
    negative = layer(disc(112, -62, 4.1), clear=[disc(112, -62, 1.8)])
    heads = {"attribute": b"%TF.FilePolarity,Negative*%\n", "image": b"%IPNEG*%\n", "job": b""}
    files = kicad(back=heads[where] + negative)
    if where == "job":
        listed = {"Path": "a-B_Cu.gbr", "FileFunction": "Copper,L2,Bot", "FilePolarity": "Negative"}
        files["a.gbrjob"] = json.dumps({"FilesAttributes": [listed]}).encode()
    assert patch_of(files) == patch_of(kicad())


def test_a_projects_name_says_nothing_of_its_layers():
    assert area(read("name-stop", port="25,22").content.front_mm) == pytest.approx(44)
    for project in ("mask", "silk_road_v2", "ground_station", "top-secret", "via", "l2"):
        files = {name.replace("a", project, 1): data for name, data in kicad().items()}
        assert patch_of(files) == patch_of(kicad())


@pytest.mark.parametrize(
    ("name", "field", "words"),
    [
        ("drill-offset", "drill_shift", "'p.drl' seems shifted"),
        ("unseen-inner", "layers", "has 4 copper layers"),
        ("missing-back", "layers", "the job file lists p.gbl"),
    ],
)
def test_what_the_files_do_not_settle_is_asked(name, field, words):
    with pytest.raises(MissingError, match=words) as asked:
        read(name)
    assert asked.value.field == field


@pytest.mark.parametrize("name", ["fusion-job", "old-job"])
def test_other_job_files_give_the_thickness(name):
    assert read(name, thickness=None).content.thickness_mm == 1.57


@pytest.mark.parametrize("folder", sorted(SETS.iterdir()), ids=lambda each: each.name)
def test_every_file_is_accounted_for(folder):
    files = [(each.name, each.read_bytes()) for each in folder.rglob("*") if each.is_file()]
    accounts = read_artwork([*files, ("notes.pdf", b"%PDF\0")], Answers()).files
    assert sorted(each.name for each in accounts) == sorted(["notes.pdf", *dict(files)])
    assert all(each.words for each in accounts)


def test_every_hole_is_accounted_for():
    more = drills((118, -57, 0.4), (103, -53, 3), (100.1, -60, 2))
    notes = opened(
        kicad(**{"b.drl": more, "c-NPTH.drl": drills((111, -58, 1), (160, -60, 3))}),
        port=(112, -62),
    ).notes
    assert (
        "of 6 holes, 1 is a via. Left out: off this board (1); taken by a probe (1); unplated (1); "
        "on the edge (1); not on the copper of both faces (1)"
    ) in notes


def test_files_with_nothing_before_their_first_dot_and_an_old_revision_beside_them(tmp_path):
    names = [".toplayer.GTL", ".bottomlayer.GBL", ".boardoutline.GKO", ".drills.XLN"]
    for name, data in zip(names, kicad().values(), strict=True):
        (tmp_path / name).write_bytes(data)
    (tmp_path / "._.toplayer.GTL").write_bytes(b"\0\5\26\7")
    shutil.copytree(SETS / "unplated", tmp_path / "old")
    found = read_path(
        tmp_path, Answers(thickness=1, permittivity=4.4, loss_tangent=0.02, port="112.3,-61.8")
    )
    assert found.content == patch_of(kicad())


PLACES = np.array([110 - 57j, 111.3 - 58.1j, 114 - 57.2j, 116.5 - 58j, 119.7 - 57.5j, 120 - 63j])


def with_pads(count, holes):
    """Both faces are solid, so only the pads tell where the holes belong."""
    flashes = "".join(f"X{round(e.real * 1e6)}Y{round(e.imag * 1e6)}D03*\n" for e in PLACES[:count])
    face = layer(SLAB).replace(b"M02*", f"%ADD20C,0.8*%\nD20*\n{flashes}M02*".encode())
    return read_artwork([*kicad(face, face, holes.encode()).items()], Answers())


@pytest.mark.parametrize("count", [1, 2, 6])
@pytest.mark.parametrize(
    ("head", "spelled"),
    [
        ("M48\nINCH\nT1C0.016", lambda mm: f"{round(mm / 25.4 * 1e5)}"),
        ("M48\nINCH\nT1C0.016", lambda mm: f"{round(mm / 25.4 * 1e6):+09d}".rstrip("0")),
        ("M48\nMETRIC\nT1C0.4", lambda mm: f"{round(mm * 100)}"),
        ("M48\n;FILE_FORMAT=3:3\nMETRIC\nT1C0.4", lambda mm: f"{round(mm * 1e4)}"),
        ("T1C0.4", lambda mm: f"{mm:.3f}"),
        ("T1C.016", lambda mm: f"{mm / 25.4:.4f}"),
    ],
)
def test_the_pads_settle_a_number_format(count, head, spelled):
    places = "".join(f"X{spelled(e.real)}Y{spelled(e.imag)}\n" for e in PLACES[:count])
    artwork = with_pads(count, f"{head}\n%\nT1\n{places}M30\n")
    assert artwork.question is None
    assert [each.centre for each in artwork.holes] == pytest.approx(PLACES[:count], abs=0.01)
    assert artwork.holes[0].diameter == pytest.approx(0.4, abs=0.01)


@pytest.mark.parametrize("shift", [1.5 - 0.7j, -100 + 70j])
@pytest.mark.parametrize("count", [1, 2, 6])
def test_the_pads_settle_an_origin_or_else_it_is_asked_for(count, shift):
    artwork = with_pads(
        count, drills(*((e.real, e.imag, 0.4) for e in PLACES[:count] + shift)).decode()
    )
    back = f"{-shift.real:g},{-shift.imag:g}"
    if count < 5:
        assert (artwork.question.field, artwork.question.choices[0]) == ("drill_shift", back)
    else:
        assert [each.centre for each in artwork.holes] == pytest.approx(PLACES)
        assert f"shifted by {back.replace(',', ', ')} mm" in artwork.files[-1].words


def test_a_number_format_that_the_copper_does_not_settle_is_asked_for():
    solid = layer(rectangle(0, 0, 30, 20))
    holes = b"M48\nMETRIC\nT1C0.4\n%\nT1\nX12000Y9000\nM30\n"
    files = {"a.gtl": solid, "a.gbl": solid, "a.drl": holes}
    with pytest.raises(MissingError, match="number format") as asked:
        opened(files, port=(20, 10))
    assert asked.value.choices[0] == "mm,3:3"
    board = opened(files, port=(20, 10), drill_format="mm 3:3").content
    assert np.subtract(board.vias[0].at_mm, board.ports[0].at_mm).tolist() == [8, -1]


def test_allegro_marks_unplated_tools_in_comments():
    tools = [";T01 Holesize 1. = 0.4 Tolerance = +0/-0 PLATED MM Quantity = 1"]
    tools += [";T02 Holesize 2. = 0.9 Tolerance = +0/-0 NON_PLATED MM Quantity = 1"]
    text = "\n".join(["M48", "METRIC", "T01C.4", "T02C.9", *tools, "%", "T01", "X118.Y-57.", "T02"])
    files = kicad(**{"b.drl": f"{text}\nX115.Y-58.\nM30\n".encode()})
    assert patch_of(files) == patch_of(kicad())
    assert len(patch_of(files, role="b.drl=plated").vias) == 2


@pytest.mark.parametrize(
    ("name", "is_a_via"),
    [
        ("a-front-in1.drl", True),
        ("a-in2-back.drl", False),
        ("drill_1_2.xln", True),
        ("drill_15_16.xln", False),
        ("drill_1_16.xln", True),
        ("a-2-3.drl", False),
        ("a-2024-11.drl", True),
        ("a.TX2", False),
    ],
)
def test_a_drill_files_name_gives_its_span(name, is_a_via):
    inner = {"a-In1_Cu.gbr": GROUND, "a-In2_Cu.gbr": layer(SLAB), name: drills((110, -57, 0.3))}
    assert len(patch_of(kicad(**inner), layers="L1,L2").vias) == 1 + is_a_via


def test_an_unexplained_layer_is_asked_about_only_if_it_looks_like_copper():
    lettering = profile(rectangle(101, -69, 103, -68))
    assert patch_of(kicad(**{"a-extra.gbr": lettering})) == patch_of(kicad())
    with pytest.raises(MissingError, match=r"copper too: a-VCC\.gbr"):
        patch_of(kicad(**{"a-VCC.gbr": layer(SLAB)}))
    assert patch_of(kicad(**{"a-VCC.gbr": layer(SLAB)}), role="VCC=ignored") == patch_of(kicad())


@pytest.mark.parametrize(
    ("role", "words"),
    [("a.drl=copper", "is no Gerber file"), ("gbr=ignored", "no one file"), ("a.drl", "FILE=ROLE")],
)
def test_a_role_that_cannot_be_is_refused(role, words):
    with pytest.raises(InputError, match=words):
        patch_of(kicad(), role=role)


def test_the_outline_may_be_a_frame_on_the_copper_of_a_gerber_file_or_a_drawing():
    frame = profile(disc(115, -60, 40)).replace(b"C,0.3", b"C,0.1")
    framed = PATCH.replace(b"M02*", frame[frame.index(b"%ADD10") :])
    board = patch_of({"a.gtl": framed, "a.gbl": GROUND, "a.drl": HOLES})
    assert (size(board), area(board.front_mm)) == (pytest.approx([40, 40], abs=0.3), 96)

    def draw(_, space):
        space.add_circle((0, 0), 15, dxfattribs={"layer": "A"})
        space.add_lwpolyline(
            [*rectangle(-8, -9, 8, 9), (-5, 0)], close=True, dxfattribs={"layer": "A"}
        )
        space.add_circle((0, 0), 15, dxfattribs={"layer": "B"})

    board = opened({"a.dxf": dxf(draw)}, layers="A,solid", port=(0, 3)).content
    assert area([board.outline_mm]) == pytest.approx(np.pi * 15**2, rel=0.005)


def crowded(columns, rows):
    """The patch at the corner of a large board, whose ground has a field of clearances."""
    slab = rectangle(100, -70, 400, 200)
    flashes = "".join(
        f"X{(140 + x) * 10**6}Y{(-40 + y) * 10**6}D03*\n"
        for x in range(columns)
        for y in range(rows)
    )
    ground = layer(slab, clear=[disc(112, -62, 4.1)], then=[disc(112, -62, 1.8)])
    ground = ground.replace(b"M02*", f"%LPC*%\n%ADD20C,0.7*%\nD20*\n{flashes}M02*".encode())
    return kicad(back=ground) | {"a-Edge_Cuts.gbr": profile(slab)}


def test_a_crowded_board_asks_for_a_port_and_opens_once_it_is_cropped():
    files = crowded(100, 100)
    with pytest.raises(MissingError, match="say where each antenna is fed"):
        opened(files)
    with pytest.raises(InputError, match=r"too detailed.*crop the board"):
        patch_of(files)
    assert patch_of(files, crop=(90, -80, 130, -50)) == patch_of(kicad())


def test_a_panel_that_is_stepped_and_repeated_opens_at_any_board():
    def stepped(data):
        return data.replace(b"%MOMM*%\n", b"%MOMM*%\n%SRX3Y2I35J25*%\n")

    files = {name: stepped(data) for name, data in kicad(holes=None).items()}
    assert patch_of(files, port=(182.3, -36.8)) == patch_of(kicad(holes=None))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"a.drl": HOLES.replace(b"M30", b"X1.0Y1.0\n" * 50_000 + b"M30")}, "over 50,000 holes"),
        ({"a-F_Cu.gbr": gerber("%ADD10C,1*%\nD10*\n" + "X1D03*\n" * 100_001)}, "over 100,000 pads"),
    ],
    ids=["holes", "shapes"],
)
def test_the_limits_are_named(changes, words):
    with pytest.raises(InputError, match=words):
        patch_of(kicad() | changes)


def test_our_own_export_opens_after_its_notes_are_added_to():
    archive = zipfile.ZipFile(io.BytesIO(gerber_zip(board := alone(dipole()).lead_element.board)))
    files = {name: archive.read(name) for name in archive.namelist()}
    stated = json.loads(files["board.gbrjob"])
    specs = stated["GeneralSpecs"]
    specs["Notes"] = f"Ports: do not plate. {specs['Notes']} ENIG, please [urgent]."
    found = read_board(
        [*(files | {"board.gbrjob": json.dumps(stated).encode()}).items()], Answers()
    )
    assert found.content.ports == board.ports
    assert not any("no drill file" in each for each in found.notes)


def test_a_job_file_that_lists_a_missing_drill_file_says_so():
    listed = job({}, files=[("a-PTH.drl", "Plated,1,2,PTH")])
    notes = opened(kicad(holes=None, **{"a.gbrjob": listed}), port=(112, -62)).notes
    assert "the job file lists a-PTH.drl, which is missing" in notes
