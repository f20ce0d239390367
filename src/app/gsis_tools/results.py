"""Reads a result folder, as docs/results.md describes it."""
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .command import InputError
from .convert import plain_table

FORMAT_VERSION = 1
SUMMARY_KEYS = ("case", "units", "scheme", "converged", "iterations", "dimension", "axisymmetric", "gas", "boundaries")
COLUMN_NAME = (r"([xyzsnpt]|(n|u|q|qint|shear_)[xyz]|s[xyz]{2}|rho|tint|fraction|piece|area|pressure|temperature|"
               r"\w+_flux|iteration|kinetic_sweeps|\w+_steps|change|mass_imbalance|seconds)(_\d+)?")
MOST_TITLE_LINES = 200

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Columns = dict[str, Array]


def parse_columns(source: str, lines: Iterable[str]) -> Columns:
    """A table as our own programs write it: numbers and commas, under one header line. Blanks are nan."""
    header: list[str] = []
    rows = []
    for number, line in enumerate(lines, 1):
        if not line.strip(" ,") or (line.startswith("#") and not header):
            continue
        try:
            if header:
                rows.append([float(cell or "nan") for _, cell in zip(header, line.split(","), strict=True)])
            header = header or line.split(",")
        except ValueError:
            raise InputError(f"{source}, line {number}: found '{line[:60]}'; expected a number with a decimal point "
                             f"for each of the header's {len(header)} columns.") from None
    values = np.array(rows).reshape(len(rows), len(header))
    return {name: values[:, i] for i, name in enumerate(header)}


def read_lines(path: Path) -> list[str]:
    """Bytes that are not UTF-8 become U+FFFD. It is for the solver or gsis-convert to refuse them."""
    return path.read_text("utf-8-sig", errors="replace").splitlines()


def _read_edited(programs: Path, path: Path, lines: list[str], needed: Sequence[str]) -> Columns:
    """One of the solver's tables after a spreadsheet has had it. Its names get their letter case back."""
    words = re.findall(r"[a-z]\w*", " ".join(lines[:MOST_TITLE_LINES]).lower())
    names = [re.sub(r"^t(?=(int)?(_\d+)?$)", "T", word) for word in words if re.fullmatch(COLUMN_NAME, word)]
    return parse_columns(str(path), plain_table(programs, path, dict.fromkeys([*needed, *names], "")))


def read_columns(path: Path, needed: Sequence[str] = (), programs: Path | None = None) -> Columns:
    """`programs` is the folder of gsis-convert, for a table that is no longer as the solver wrote it."""
    lines = read_lines(path)
    columns: Columns = {}
    try:
        columns = parse_columns(str(path), lines)
    except InputError:
        if not (programs and needed):
            raise
    if programs and not (columns.keys() >= set(needed) and all(map(str.isascii, columns))):
        columns = _read_edited(programs, path, lines, needed)
    for name in needed:
        if not len(columns.get(name, ())):
            raise InputError(f"{path} has no values of {name}. Its columns: {', '.join(columns) or 'none'}.")
    return columns


class Result:
    def __init__(self, folder: Path, programs: Path | None = None) -> None:
        self.folder = folder
        self.programs = programs
        path = folder / "summary.json"
        if not path.is_file():
            reason = "it has no summary.json" if folder.is_dir() else "there is no such folder"
            raise InputError(f"{folder} is not a result folder of gsis: {reason}.")
        try:
            self.summary: dict[str, Any] = dict(json.loads(path.read_bytes()))
        except (ValueError, TypeError, RecursionError) as error:
            raise InputError(f"{path} is damaged: {error}.") from None
        if self.summary.get("format_version") != FORMAT_VERSION:
            raise InputError(f"{path} has format version {self.summary.get('format_version')}; "
                             f"this gsis reads version {FORMAT_VERSION}.")
        missing = [key for key in SUMMARY_KEYS if key not in self.summary]
        if missing:
            raise InputError(f"{path} is damaged: it lacks {', '.join(missing)}.")
        self.si: bool = self.summary["units"] == "si"
        self.dimension: int = self.summary["dimension"]
        self.species: list[str] = self.summary["gas"]["species"]
        self.boundaries: dict[str, dict[str, Any]] = self.summary["boundaries"]

    def option(self, name: str) -> str | None:
        """The value that the run used, whether it was set or a default."""
        for path in (self.folder / "case_as_run.yaml", self.folder / "case.yaml"):
            for line in read_lines(path) if path.is_file() else ():
                key, _, value = line.removeprefix("# ").partition(": ")
                if key == name:
                    return value
        return None

    def line(self) -> Columns:
        if not (self.folder / "line.csv").is_file():
            raise InputError(f"{self.folder} has no line.csv. Run the solver with -probe_line x0,y0,x1,y1.")
        return read_columns(self.folder / "line.csv", ("x", "y", "z", "n", "T", "p", "rho"), self.programs)


def distance_along(line: Columns) -> Array:
    return np.asarray(np.sqrt(sum((line[axis] - line[axis][0]) ** 2 for axis in "xyz")))
