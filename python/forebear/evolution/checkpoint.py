"""The checkpoint file.

Format 1 is: the line `forebear checkpoint 1`; a line of JSON with the settings, the seed, the
homeostat, the first id and the shape of each array; the arrays of `_ARRAYS`, in that order and
little-endian; and the SHA-256 of all that. A change to any of it needs a new number, and a reader
for this one.
"""

import hashlib
import json
import math
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from forebear._common.arguments import check_seed, number, whole
from forebear._common.errors import InputError
from forebear.evolution.profiles import Profiles
from forebear.evolution.settings import Settings
from forebear.evolution.state import Homeostat, State

NAME = "checkpoint"
"""Its name in a result folder."""
VERSION = 1

_ARRAYS = {
    "profiles": {"survival": "<f8", "fertility": "<f8", "production": "<f8", "demand": "<f8"},
    "census": {
        "born": "<i4",
        "id": "<i8",
        "seat": "<i4",
        "group": "<i4",
        "gamma": "<f4",
        "childhood_gamma": "<f4",
        "ancestors": "<i8",
        "line": "<i8",
        "mutations": "<u2",
    },
    "records": {
        "population": "<i4",
        "births": "<i4",
        "groups": "<i4",
        "mean_gamma": "<f8",
        "resources": "<f8",
        "at_risk": "<i4",
        "deaths": "<i4",
        "mutations": "<f4",
    },
}
_DIGEST_BYTES = 32


def write_checkpoint(state: State, path: Path) -> None:
    """Whenever this is stopped, even by a power cut, `path` is the old file or the new one."""
    parts = {"profiles": vars(state.profiles), "census": state.census, "records": state.records}
    arrays = [
        np.ascontiguousarray(parts[part][name], dtype=kind)
        for part, kinds in _ARRAYS.items()
        for name, kind in kinds.items()
    ]
    header = {
        "settings": vars(state.settings),
        "seed": state.seed,
        "homeostat": vars(state.homeostat),
        "first_id": state.census["first_id"],
        "shapes": [array.shape for array in arrays],
    }
    opening = f"forebear checkpoint {VERSION}\n{json.dumps(header)}\n".encode()
    draft, digest = path.with_name(f".{path.name}.draft"), hashlib.sha256()
    try:
        with draft.open("wb") as file:
            for piece in [memoryview(opening), *(array.ravel().data for array in arrays)]:
                digest.update(piece)
                file.write(piece)
            file.write(digest.digest())
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read_checkpoint(path: Path) -> tuple[State, str]:
    """The state, and the file's SHA-256."""
    damaged = InputError(
        f"{path} is damaged, or is not a checkpoint of forebear evolve. It was left as it is."
    )
    try:
        with path.open("rb") as file:
            opening = file.readline(40)
            if not (version := re.fullmatch(rb"forebear checkpoint (\d+)\n", opening)):
                raise damaged
            header, body = file.readline(100_000), memoryview(file.read())
    except OSError as error:
        raise InputError(f"Cannot read the checkpoint {path}: {error.strerror}.") from error
    digest = hashlib.sha256(opening + header)
    digest.update(body[:-_DIGEST_BYTES])
    if digest.digest() != body[-_DIGEST_BYTES:]:
        raise damaged
    if int(version[1]) > VERSION:
        raise InputError(f"{path} was written by a later release of forebear. Upgrade to open it.")
    try:
        state = _parse(json.loads(header), body[:-_DIGEST_BYTES])
        _check(state)
    except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise damaged from error
    digest.update(body[-_DIGEST_BYTES:])
    return state, digest.hexdigest()


def _parse(header: dict[str, Any], body: memoryview) -> State:
    shapes, at = list(header["shapes"]), 0
    parts: dict[str, dict[str, Any]] = {part: {} for part in _ARRAYS}
    for part, kinds in _ARRAYS.items():
        for name, kind in kinds.items():
            shape = [whole("a length", length) for length in shapes.pop(0)]
            parts[part][name] = np.frombuffer(body, kind, math.prod(shape), at).reshape(shape)
            at += parts[part][name].nbytes
    if at != len(body):
        raise ValueError("bytes are left over")
    held = header["homeostat"]
    return State(
        Settings().updated(header["settings"]),
        Profiles(**parts["profiles"]),
        check_seed(header["seed"]),
        Homeostat(
            number("resources", held["resources"], 1e-30, 1e30),
            number("increment", held["increment"], 0, 0.1),
            bool(held["too_high"]),
        ),
        parts["census"] | {"first_id": whole("first_id", header["first_id"], 1, 2**53 - 1)},
        parts["records"],
    )


def _check(state: State) -> None:
    ages, cycles = len(state.profiles), state.cycle
    state.profiles.check()
    state.settings.check_size(ages)
    by_age = ("at_risk", "deaths", "mutations")
    shapes = [(values.shape, (ages,)) for values in vars(state.profiles).values()] + [
        (values.shape, (cycles, ages) if name in by_age else (cycles,))
        for name, values in state.records.items()
    ]
    if not 1 <= cycles <= state.settings.cycles or any(a != b for a, b in shapes):
        raise ValueError("the records do not fit the run")
    if state.records["population"][-1] != len(state.census["id"]):
        raise ValueError("the census does not fit the records")
    # Everyone in a cohort was a founder or has her birth on record, which bounds the memory asked.
    if state.census["born"].sum() > state.settings.population + state.records["births"].sum():
        raise ValueError("the cohorts do not fit the records")
    state.engine()  # It checks the census.
