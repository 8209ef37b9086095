import errno

import numpy as np
import pytest

import core
from core.memory import forget
from core.shapes.revolved import shape
from core.solver import archive
from runtime.disk_cache import ElementCache


@pytest.fixture
def solves(monkeypatch):
    """The elements solved so far, starting from an empty memory."""
    calls, prepare = [], shape.prepare_revolved
    monkeypatch.setattr(shape, "prepare_revolved", lambda *key: calls.append(key) or prepare(*key))
    yield calls
    archive.use_archive(None)


def after_restart(folder, **scenario):
    forget()
    archive.use_archive(ElementCache(folder))
    return core.pattern(core.Scenario(**scenario), theta=1).field


def test_second_start_reads_the_same_numbers_from_disk(tmp_path, solves):
    first = after_restart(tmp_path)
    np.testing.assert_array_equal(after_restart(tmp_path), first)
    assert len(solves) == 1


def test_key_holds_the_shape_and_the_solver_version(tmp_path, solves, monkeypatch):
    after_restart(tmp_path)
    after_restart(tmp_path, element={"rim_mm": 3})
    monkeypatch.setattr(archive, "SOLVER_VERSION", -1)
    after_restart(tmp_path)
    assert len(solves) == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b"",
        lambda b: b[:-100],
        lambda b: b[:9000] + bytes(8) + b[9008:],
        lambda b: b"junk",
    ],
    ids=["empty", "cut", "altered", "junk"],
)
def test_corrupt_file_costs_only_time(tmp_path, solves, damage):
    first = after_restart(tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    np.testing.assert_array_equal(after_restart(tmp_path), first)
    after_restart(tmp_path)
    assert len(solves) == 2


def test_pickled_objects_are_never_loaded(tmp_path):
    np.savez(tmp_path / "a.npz", key="a", payload=np.array([{}], object))
    assert ElementCache(tmp_path).load("a") is None


def test_unwritable_folder_costs_only_time(tmp_path, solves):
    (tmp_path / "file").touch()
    assert np.isfinite(after_restart(tmp_path / "file" / "cache")).all()


def test_full_disk_leaves_no_partial_file(tmp_path, solves, monkeypatch):
    def fill_up(file, **_):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(np, "savez", fill_up)
    assert np.isfinite(after_restart(tmp_path)).all()
    assert not list(tmp_path.iterdir())


def test_cache_stays_within_its_bound(tmp_path):
    cache = ElementCache(tmp_path, megabytes=1)
    for key in range(60):
        cache.save(str(key), {"values": np.zeros(5000)})
    assert 0.5 < sum(path.stat().st_size for path in tmp_path.iterdir()) / 2**20 < 1.05
    assert cache.load("0") is None
    assert cache.load("59") is not None


@pytest.mark.parametrize("megabytes", [0.6, 0.95, 3])
def test_an_entry_too_large_to_keep_leaves_the_others(tmp_path, megabytes):
    cache = ElementCache(tmp_path, megabytes=1)
    for key in range(15):
        cache.save(str(key), {"values": np.zeros(5000)})
    cache.save("large", {"values": np.zeros(int(megabytes * 2**17))})
    assert cache.load("large") is None
    assert all(cache.load(str(key)) for key in range(15))


def test_a_large_file_from_a_larger_cache_goes_alone(tmp_path):
    ElementCache(tmp_path).save("old", {"values": np.zeros(5000)})
    ElementCache(tmp_path).save("large", {"values": np.zeros(2**17)})
    cache = ElementCache(tmp_path, megabytes=1)
    cache.save("new", {"values": np.zeros(5000)})
    assert [bool(cache.load(key)) for key in ("old", "large", "new")] == [True, False, True]
