import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import sparse

import fem
from cranktrain import InputError
from cranktrain.cache import cache_folder, cached, codec, keys
from cranktrain.cache.keys import fingerprint
from meshes import box_mesh


@dataclass
class Foreign:
    number: int


def never():
    raise AssertionError("computed again")


def test_values_come_back_as_they_were():
    value = {
        "mesh": box_mesh((1, 1, 1), (1, 1, 1)),
        (1, "é"): [None, True, 2**70, -0.0, np.inf, 1j, b"\0\xff", np.float32(0.1), ("array", "a0")],
        "modes": fem.Modes(np.arange(2.0), np.ones((2, 4, 3), np.float32, order="F")),
        "arrays": [
            np.empty((0, 3)),
            np.arange(12).reshape(3, 4)[:, ::2],
            np.array(["a", "é"]),
            np.ones(3, bool),
        ],
    }
    cached("value", 1, lambda: (value, sparse.eye_array(3, format="csr")))
    again, matrix = cached("value", 1, never)
    assert fingerprint(again) == fingerprint(value)
    assert again["modes"].shapes.flags.f_contiguous and again["modes"].shapes.flags.writeable
    assert (matrix.toarray() == np.eye(3)).all()


def test_every_input_changes_the_key(tmp_path, monkeypatch):
    mesh, file = box_mesh((1, 1, 1), (1, 1, 1)), tmp_path / "part.step"
    inputs = [
        *(1, 1.0, "1", True, None, (1,), [1], ((1,), 2), (1, (2,)), ("ab", "c"), ("a", "bc"), {1: 2}),
        *(np.zeros(4), np.zeros((2, 2)), np.zeros(4, int), fem.Sliding("x_min"), fem.Symmetry("x_min")),
        fem.Model(mesh, fem.STEEL),
        fem.Model(mesh.transformed(translation=(1e-9, 0, 0)), fem.STEEL),
        fem.Model(mesh, fem.Material(210e9, 0.3, 7851)),
        fem.Model(mesh, fem.STEEL, [fem.Bearing("x_min", (1, 1, 1))]),
        fem.Model(mesh, fem.STEEL, [fem.Bearing("x_min", (1, 1, 2))]),
        fem.Model(mesh, fem.STEEL, masses=[fem.AttachedMass("x_min", 1)]),
    ]
    found = [fingerprint(each) for each in inputs]
    for text in ("one", "two"):
        file.write_text(text)
        found.append(fingerprint(file))
    monkeypatch.setattr(keys, "code_version", lambda: b"another release")
    found.append(fingerprint(1))
    assert len(set(found)) == len(found)
    assert fingerprint(0.1 + 0.2) == fingerprint(0.3) != fingerprint(0.3 + 1e-10)
    with pytest.raises(TypeError, match="function"):
        fingerprint(never)


def test_no_damage_is_trusted(folder):
    value = np.arange(40.0)
    cached("value", 1, lambda: value)
    (path,) = folder.iterdir()
    whole = path.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :] for at in range(0, len(whole), 3)]
    shrunk = whole.replace(b"[40]", b"[30]")
    assert shrunk != whole
    for content in [b"", whole[: len(whole) // 2], shrunk, *flipped]:
        path.write_bytes(content)
        np.testing.assert_array_equal(cached("value", 1, lambda: value), value)
    path.write_bytes(shrunk)
    cached("value", 1, lambda: value)
    np.testing.assert_array_equal(cached("value", 1, never), value)


def test_a_file_under_another_name_or_with_a_foreign_class_is_not_used(folder):
    for number in (1, 2):
        cached("value", number, lambda number=number: number)
    first, second = folder.iterdir()
    first.write_bytes(second.read_bytes())
    assert [cached("value", number, lambda number=number: number) for number in (1, 2)] == [1, 2]
    cached("foreign", 1, lambda: Foreign(1))
    assert cached("foreign", 1, lambda: "rebuilt") == "rebuilt"


def test_writers_side_by_side_leave_one_whole_entry(folder):
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda _: cached("value", 1, lambda: np.ones(10**5)).sum(), range(32)))
    assert set(found) == {1e5} and len(list(folder.iterdir())) == 1


def test_the_least_recently_used_go_first_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setenv("CRANKTRAIN_CACHE_GB", "0.002")
    for name in ("a", "b"):
        cached(name, 1, lambda: np.ones(10**5))
    for name in ("notes.txt", ".0123456789ab.cranktrain"):
        (folder / name).write_bytes(bytes(10**6))
    for path in folder.iterdir():
        os.utime(path, (1, 1))
    cached("a", 1, never)
    cached("c", 1, lambda: np.ones(10**5))
    assert sorted(path.name[0] for path in folder.iterdir()) == ["a", "c", "n"]
    monkeypatch.setenv("CRANKTRAIN_CACHE_GB", "plenty")
    with pytest.raises(InputError, match="CRANKTRAIN_CACHE_GB: must be a number"):
        cached("a", 1, never)


def test_switched_off_or_unwritable_it_just_computes(folder, monkeypatch):
    folder.write_text("a file, where the folder should be")
    assert [cached("value", 1, lambda n=n: n) for n in (1, 2)] == [1, 2]
    monkeypatch.setenv("CRANKTRAIN_CACHE", "off")
    assert cache_folder() is None and cached("value", 1, lambda: 3) == 3


@pytest.mark.parametrize("mapped", [False, True])
def test_a_large_entry_is_checked_and_outlives_its_file(folder, monkeypatch, mapped):
    monkeypatch.setattr(codec, "_BYTES_AT_ONCE", 1000)
    monkeypatch.setattr(codec, "_can_be_mapped", lambda path: mapped)
    value = np.arange(5000.0)
    cached("value", 1, lambda: value)
    cached("value", 1, never)[:] = 0
    again, (path,) = cached("value", 1, never), folder.iterdir()
    whole = path.read_bytes()
    path.unlink()
    path.write_bytes(whole[:20_000] + b"damage" + whole[20_006:])
    np.testing.assert_array_equal(again, value)
    assert cached("value", 1, lambda: "rebuilt") == "rebuilt"
