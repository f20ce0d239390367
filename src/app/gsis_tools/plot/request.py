"""What the user asked to see."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..command import Arguments, InputError, choose, lower_ascii, to_number
from ..formula import Formula
from ..results import Result

Interval = tuple[float, float] | None


@dataclass(frozen=True)
class Part:
    """The mixture or one species: its name, and what its columns end with."""

    name: str
    suffix: str


@dataclass
class Request:
    programs: Path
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

    def frame(self, panel: Any, xlabel: str, ylabel: str) -> None:
        """Labels and limits a panel of curves."""
        panel.set(xlabel=xlabel, ylabel=ylabel)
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


def read_request(arguments: Arguments, programs: Path) -> Request:
    if not arguments.leading:
        raise InputError("Name a result folder first, as in: gsis-plot output/channel. See -help.")
    results = [Result(Path(word), programs) for word in arguments.leading]
    for result in results:
        if result.si != results[0].si:
            raise InputError(f"{results[0].folder} and {result.folder} cannot share axes: one is in SI, and the other "
                             "in reference units.")
    points = arguments.text("points")
    return Request(
        programs=programs, results=results, labels=_read_labels(arguments, results),
        fields=[Formula("-fields", text) for text in arguments.names("fields")],
        species=arguments.names("species"), boundaries=arguments.names("boundaries"), x=arguments.text("x"),
        samples=arguments.names("samples"),
        xlim=arguments.interval("xlim"), ylim=arguments.interval("ylim"), range=arguments.interval("range"),
        plane=_read_plane(arguments.text("slice")), view=read_view(arguments.names("view")),
        layout=arguments.choice("layout", ("auto", "mirror", "split", "apart")),
        streamlines=arguments.choice("streamlines", ("auto", "all", "none")),
        points=Path(points) if points else None, columns=arguments.count("columns", 1, 12),
        log=arguments.switch("log"), normalize=arguments.switch("normalize"), separate=arguments.switch("separate"))
