"""What the user asked to see."""
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..command import Arguments, InputError, choose, lower_ascii, to_number
from ..convert import in_si
from ..formula import Formula
from ..results import Array, Result, nearest
from ..study.plan import split_unit
from .quantities import moment_label

Interval = tuple[float, float] | None


@dataclass(frozen=True)
class Part:
    """The mixture or one species: its name, and what its columns end with."""

    name: str
    suffix: str


@dataclass
class Request:
    programs: Path
    folder: Path  # the first that was named
    results: list[Result]
    labels: list[str]
    fields: list[Formula]
    species: list[str]
    boundaries: list[str]
    samples: list[str]
    x: str | None
    xlim: Interval
    ylim: Interval
    range: Interval
    plane: tuple[int, float] | None
    view: list[float] | None
    layout: str
    streamlines: str
    points: Path | None
    columns: int | None
    log: bool
    normalize: bool
    separate: bool
    at_times: bool  # the results are frames that -time has picked
    scales: dict[Hashable, Array] | None = None  # in an animation: what its frames have in common

    @property
    def si(self) -> bool:
        return self.results[0].si

    def formulas(self, *default: str) -> list[Formula]:
        return self.fields or [Formula("-fields", name) for name in default]

    def parts(self, result: Result) -> list[Part]:
        known = {"mixture": Part("mixture", "")}
        for number, name in enumerate(result.species, 1):
            known[str(number)] = known[lower_ascii(name)] = Part(name, f"_{number}")
        return [known[choose(f"-species, for {result.folder}", lower_ascii(name), known)]
                for name in self.species or result.species]

    def span(self, key: Hashable, values: Array) -> Array:
        """The least and the greatest value; in an animation, over all frames that have been drawn."""
        ends = np.array([np.nanmin(values), np.nanmax(values)])
        if self.scales is not None:
            known = self.scales.get(key, ends)
            ends = self.scales[key] = np.array([min(known[0], ends[0]), max(known[1], ends[1])])
        return ends

    def frame(self, panel: Any, xlabel: str, ylabel: str) -> None:
        """Labels and limits a panel of curves."""
        panel.set(xlabel=xlabel, ylabel=ylabel)
        if self.scales is not None:
            drawn = np.concatenate([line.get_ydata() for line in panel.lines])
            drawn = drawn[drawn > 0] if self.log else drawn[np.isfinite(drawn)]
            if len(drawn):
                ends = self.span(panel.figure.axes.index(panel), drawn)
                panel.update_datalim([(panel.dataLim.x0, end) for end in ends])
                panel.autoscale_view()
        if self.log and panel.dataLim.y1 > 0:
            panel.set_yscale("log", nonpositive="mask")
        panel.set(xlim=self.xlim, ylim=self.ylim)
        panel.grid()


def _read_plane(text: str | None) -> tuple[int, float] | None:
    if text is None:
        return None
    axis, _, place = text.partition("=")
    position = to_number(place)
    if axis not in ("x", "y", "z") or position is None:
        raise InputError(f"-slice {text}: expected x, y or z and a position, as in z=0.")
    return "xyz".index(axis), position


def read_view(words: list[str]) -> list[float] | None:
    view = [number for number in map(to_number, words) if number is not None]
    if words and (len(view) != len(words) or len(view) != 3 or not any(view)):
        raise InputError(f"-view {','.join(words)}: expected three numbers that are not all zero, as in 0,0,-1.")
    return view or None


def _read_labels(arguments: Arguments, results: list[Result]) -> list[str]:
    words = arguments.words("labels")
    labels = words[0].split(",") if len(words) == 1 and len(results) > 1 else list(words)
    if labels and len(labels) != len(results):
        raise InputError(f"-labels has {len(labels)} names for {len(results)} result folders.")
    names = [result.folder.resolve().name for result in results]
    return labels or (names if len(set(names)) == len(names) else [str(result.folder) for result in results])


def _pick_frames(words: list[str], programs: Path, results: list[Result]) -> list[list[Result]]:
    """For each result, the frames that lie nearest to those times."""
    times = [to_number(word) for word in words]
    if None in times:
        last = split_unit(words[-1])[1]
        united = [word if split_unit(word)[1] else f"{word} {last}" for word in words]
        found = in_si(programs, united) if results[0].si and last else []
        if {unit for _, unit in found} != {"s"}:
            raise InputError(f"-time {','.join(words)}: expected times, which may have a unit if the run is in SI.")
        times = [time for time, _ in found]
    return [[nearest(frames, time) for time in times if time is not None]
            for frames in (result.frames() for result in results)]


def read_request(arguments: Arguments, programs: Path) -> Request:
    if not arguments.leading:
        raise InputError("Name a result folder first, as in: gsis-plot output/channel. See -help.")
    results = [Result(Path(word), programs) for word in arguments.leading]
    for result in results:
        if result.si != results[0].si:
            raise InputError(f"{results[0].folder} and {result.folder} cannot share axes: one is in SI, and the other "
                             "in reference units.")
    labels, times = _read_labels(arguments, results), arguments.names("time")
    if times:
        picked = [(name, frame) for name, frames in zip(labels, _pick_frames(times, programs, results))
                  for frame in frames]
        labels = [f"{name}, " * (len(results) > 1) + moment_label(frame.time, frame.si) for name, frame in picked]
        results = [frame for _, frame in picked]
    points = arguments.text("points")
    return Request(
        programs=programs, folder=Path(arguments.leading[0]), results=results, labels=labels, at_times=bool(times),
        fields=[Formula("-fields", text) for text in arguments.names("fields")],
        species=arguments.names("species"), boundaries=arguments.names("boundaries"), x=arguments.text("x"),
        samples=arguments.names("samples"),
        xlim=arguments.interval("xlim"), ylim=arguments.interval("ylim"), range=arguments.interval("range"),
        plane=_read_plane(arguments.text("slice")), view=read_view(arguments.names("view")),
        layout=arguments.choice("layout", ("auto", "mirror", "split", "apart")),
        streamlines=arguments.choice("streamlines", ("auto", "all", "none")),
        points=Path(points) if points else None, columns=arguments.count("columns", 1, 12),
        log=arguments.switch("log"), normalize=arguments.switch("normalize"), separate=arguments.switch("separate"))
