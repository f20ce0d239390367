"""Reads a result folder, as docs/results.md describes it."""
import json
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .command import InputError, key_of
from .convert import plain_table

FORMAT_VERSION = 1
SUMMARY_KEYS = ("case", "units", "scheme", "converged", "iterations", "dimension", "axisymmetric", "gas", "boundaries")
COLUMN_NAME = (r"([xyzsnpt]|(n|u|q|qint|shear_)[xyz]|s[xyz]{2}|rho|tint|fraction|piece|area|pressure|temperature|"
               r"coverage|deposit|film_thickness|growth_rate|"
               r"\w+_flux|iteration|kinetic_sweeps|\w+_steps|change|mass_imbalance|seconds)(_\d+)?")
MOST_TITLE_LINES = 200
SERIES = "series.csv"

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


def numbers_by_path(tree: Any, prefix: str = "") -> dict[str, float]:
    """All numbers of a summary. A path joins keys with dots, and lists count from 1. A null is nan."""
    if isinstance(tree, (dict, list)):
        parts = tree.items() if isinstance(tree, dict) else enumerate(tree, 1)
        return {path: number for key, part in parts
                for path, number in numbers_by_path(part, f"{prefix}.{key}" if prefix else str(key)).items()}
    return {} if isinstance(tree, str) else {prefix: math.nan if tree is None else float(tree)}


def _spelt_alike(path: str) -> str:
    return key_of(path.replace(".", "_"))


def number_at(summary: Any, path: str) -> float:
    """Names may be spelt as in options, and a list of one entry needs no index. What is missing is nan."""
    numbers = numbers_by_path(summary)
    known = {_spelt_alike(name): number for name, number in numbers.items()} | numbers
    if f"{_spelt_alike(path)}_2" not in known:
        known.setdefault(_spelt_alike(path), known.get(f"{_spelt_alike(path)}_1", math.nan))
    return known.get(path, known.get(_spelt_alike(path), math.nan))


def errors_of(summary: Any) -> Any:
    """The summary's shape, with each figure's error in its place."""
    if not isinstance(summary, dict):
        return None
    if isinstance(summary.get("error"), dict) and "type" not in summary["error"]:
        return summary["error"]
    return {key: errors_of(part) for key, part in summary.items() if isinstance(part, dict)}


def error_at(summary: Any, path: str) -> float:
    return number_at(errors_of(summary), path)


def _series_lines(folder: Path) -> list[str]:
    """Leaves out a last line that is still being written."""
    lines = read_lines(folder / SERIES)
    return lines[:-1] if lines and (lines[-1].count(",") < lines[0].count(",") or lines[-1].endswith(",")) else lines


def _provisional_summary(folder: Path) -> dict[str, Any]:
    """What series.csv tells of a run in time that is going on, or was killed."""
    series = parse_columns(str(folder / SERIES), _series_lines(folder)[:2])
    if not len(series.get("units_si", ())):
        raise InputError(f"{folder} has no summary.json, and its {SERIES} has no row of gsis.")
    species = [name[2:] for name in series if re.fullmatch(r"p_\d+", name)]
    return {"units": "si" if series["units_si"][0] else "reference", "converged": False, "dimension": 0,
            "gas": {"species": species}, "boundaries": {}}


class Result:
    def __init__(self, folder: Path, programs: Path | None = None) -> None:
        self.folder = folder
        self.programs = programs
        path = folder / "summary.json"
        if not path.is_file() and (folder / SERIES).is_file():
            self._adopt(_provisional_summary(folder))
            return
        if not path.is_file():
            reason = "it has no summary.json" if folder.is_dir() else "there is no such folder"
            raise InputError(f"{folder} is not a result folder of gsis: {reason}.")
        try:
            summary = dict(json.loads(path.read_bytes()))
        except (ValueError, TypeError, RecursionError) as error:
            raise InputError(f"{path} is damaged: {error}.") from None
        if summary.get("format_version") != FORMAT_VERSION:
            raise InputError(f"{path} has format version {summary.get('format_version')}; "
                             f"this gsis reads version {FORMAT_VERSION}.")
        missing = [key for key in SUMMARY_KEYS if key not in summary]
        if missing:
            raise InputError(f"{path} is damaged: it lacks {', '.join(missing)}.")
        self._adopt(summary)

    def _adopt(self, summary: dict[str, Any]) -> None:
        self.summary = summary
        self.time: float = summary.get("time", math.nan)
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

    def series(self) -> Columns:
        path = self.folder / SERIES
        if not path.is_file():
            raise InputError(f"{self.folder} has no {SERIES}. A run writes one with -ts_max_time.")
        series = parse_columns(str(path), _series_lines(self.folder))
        for name in ("t", "p", "T", "mass"):
            if not len(series.get(name, ())):
                raise InputError(f"{path} has no values of {name}.")
        return series

    def frame_folders(self) -> list[Path]:
        folders = (path.parent for path in self.folder.glob("times/*/summary.json"))
        return sorted((folder for folder in folders if folder.name.isdecimal()), key=lambda folder: int(folder.name))

    def frames(self) -> list["Result"]:
        """The results at the output times, in order."""
        if not (folders := self.frame_folders()):
            raise InputError(f"{self.folder} has no frames in times/. A run writes them with -ts_max_time and "
                             "-output_times or -output_interval.")
        return [Result(folder, self.programs) for folder in folders]

    def line(self) -> Columns:
        if not (self.folder / "line.csv").is_file():
            raise InputError(f"{self.folder} has no line.csv. Run the solver with -probe_line x0,y0,x1,y1.")
        return read_columns(self.folder / "line.csv", ("x", "y", "z", "n", "T", "p", "rho"), self.programs)


def nearest(frames: Sequence[Result], time: float) -> Result:
    return frames[int(np.argmin([abs(frame.time - time) for frame in frames]))]


def distance_along(line: Columns) -> Array:
    return np.asarray(np.sqrt(sum((line[axis] - line[axis][0]) ** 2 for axis in "xyz")))
