"""A hash of everything that a cached value depends on, the code that makes it included."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from enum import Enum
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np
from pydantic import BaseModel

import fem

PACKAGES = ("multibody", "cad_import", "meshes", "fem", "cranktrain")
_LIBRARIES = ("gmsh", "numpy", "scipy", "scikit-fem")


def fingerprint(inputs: object) -> str:
    """Equal for equal inputs, in any process. An input of a kind that cannot be hashed is a TypeError."""
    digest = hashlib.sha256(code_version())
    for piece in _pieces(inputs):
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    return digest.hexdigest()


@cache
def code_version() -> bytes:
    """A hash of our own source, and of the versions of the libraries that compute for it."""
    digest = hashlib.sha256(repr([metadata.version(name) for name in _LIBRARIES]).encode())
    root = Path(__file__).parents[2]
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.py")):
        digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.digest()


def _pieces(value: object) -> Iterator[bytes | memoryview]:
    if isinstance(value, np.generic):
        value = value.item()
    yield f"{type(value).__module__}.{type(value).__qualname__}".encode()
    if isinstance(value, float):
        # A length measured on a solid moves in its last digits when any other dimension changes.
        yield f"{value:.11e}".encode()
    elif value is None or isinstance(value, str | int | complex | Enum | range):
        yield repr(value).encode()
    elif isinstance(value, bytes):
        yield value
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"{value.dtype.str} {value.shape}".encode()
        yield np.ascontiguousarray(value).ravel().view(np.uint8).data
    elif isinstance(value, Path):
        yield value.name.encode(errors="replace")
        yield _content(value)
    else:
        members = _members(value)
        yield str(len(members)).encode()
        for member in members:
            yield from _pieces(member)


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:  # whoever reads it next explains why
        return b""


def _members(value: object) -> list[object]:
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, set | frozenset):
        return [*sorted(map(fingerprint, value))]
    if isinstance(value, BaseModel):
        return [*value, value.__pydantic_private__]
    if isinstance(value, fem.Model):
        return [value.mesh, value.material, value.supports, value.masses, value.requested_solver]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    raise TypeError(f"A {type(value).__name__} cannot be part of a cache key. Give the data behind it.")
