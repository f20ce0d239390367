"""From -vary, -refine and -with to the list of runs."""
import hashlib
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..command import NAME_CHARACTER, Arguments, InputError, Option, lower_ascii, to_number

MESH_CONSTANT = "mesh."
MOST_RUNS = 10000
NOT_VARIABLE = ("output", "ranks", "format", "help", "check", "benchmark")
NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?(?![\d.]|[eE][-+]?\d)"
# It starts with a letter or a sign such as ° or µ, and is neither a formula's coordinate nor a table's file.
UNIT = r"(?![xyzXYZ×]|.*\.[A-Za-z]{3}$)(?:[A-Za-z]|[^\0-\x7f])[^,:+]*"
WITH_UNIT = re.compile(rf"({NUMBER})\s*({UNIT})")

Settings = dict[str, str]


@dataclass
class Axis:
    """Options that change together, each with as many values. The first names the axis."""

    values: dict[str, list[str]]
    refines: bool = False

    @property
    def name(self) -> str:
        return next(iter(self.values))

    def steps(self) -> list[Settings]:
        return [dict(zip(self.values, step)) for step in zip(*self.values.values())]


def split_unit(text: str) -> tuple[str, str]:
    """A number and its unit; or the whole text, and no unit."""
    match = None if to_number(text) is not None else WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def _share_unit(option: Option, words: list[str]) -> list[str]:
    """As in the solver's lists, a unit on the last number alone goes for all of them."""
    united = [bool(split_unit(word)[1]) for word in words]
    bare = [word for word in words if to_number(word) is not None]
    if not (bare and any(united)):
        return words
    if not any(united[:-1]):
        return [word + split_unit(words[-1])[1] if word in bare else word for word in words]
    if any(map(to_number, bare)):
        raise InputError(f"{option}: only some values have a unit. Give each its own, or one at the end.")
    return words


def _expand(option: Option, word: str) -> list[str]:
    numbers, units = zip(*map(split_unit, word.split(":")))
    parts = [to_number(number) for number in numbers]
    if len(parts) == 1 or parts[0] is None:
        return [word]
    if len(set(units) - {""}) > 1:
        raise InputError(f"{option}: a range has one unit, as in 1e-3:1mbar:4.")
    first, last, count = parts if len(parts) == 3 else (None, None, None)
    if not (first and last and count) or first * last <= 0 or count != int(count) or not 2 <= count <= MOST_RUNS:
        raise InputError(f"{option}: a logarithmic range is FIRST:LAST:COUNT, as in 1e-3:10:9, with ends of one sign, "
                         f"not zero, and a count from 2 to {MOST_RUNS}.")
    return [f"{first * (last / first) ** (i / (count - 1)):.7g}{max(units)}" for i in range(int(count))]


def _parse(option: Option) -> tuple[str, list[str]]:
    name, equals, first = (option.words[0] if option.words else "").partition("=")
    words = [first, *option.words[1:]] if equals else list(option.words[1:])
    if len(words) > 1 and re.fullmatch(UNIT, words[-1]) and all(re.fullmatch(rf"({NUMBER}[,:]?)+", word)
                                                                for word in words[:-1]):
        words[-2:] = [words[-2] + words[-1]]  # a unit after a space
    if equals and len(words) == 1:
        words = words[0].split(",")
    named = re.fullmatch(rf"(mesh\.)?[A-Za-z]{NAME_CHARACTER}*", name)
    if not named or not words or not all(w and w[-1] != "," for w in words):
        raise InputError(f"{option}: expected a name without its dash, and values, as in kn=0.1,1, kn=1e-3:10:9, "
                         "mesh.nx=20,40 or, where each value is a list, mole_fractions 0.1,0.9 0.5,0.5.")
    name = name if name.startswith(MESH_CONSTANT) else lower_ascii(name)
    if name in NOT_VARIABLE:
        raise InputError(f"{option}: -{name} cannot be varied.")
    return name, [value for word in _share_unit(option, words) for value in _expand(option, word)]


def read_axes(arguments: Arguments) -> list[Axis]:
    """A refinement comes first, because curves run along the first axis."""
    axes: list[Axis] = []
    for option in arguments.take("vary", "refine", "with"):
        name, values = _parse(option)
        if any(name in axis.values for axis in axes):
            raise InputError(f"{option}: {name} is varied twice.")
        if option.name != "with":
            axes.append(Axis({}, option.name == "refine"))
        elif not axes or len(values) != len(axes[-1].steps()):
            raise InputError(f"{option}: -with follows a -vary or -refine, and has as many values as that.")
        axes[-1].values[name] = values
    for axis in axes:
        steps = [tuple(step.values()) for step in axis.steps()]
        if len(set(steps)) < len(steps):
            raise InputError(f"{axis.name} has a value twice: {' '.join(axis.values[axis.name])}.")
        if axis.refines and len(steps) < 3:
            raise InputError(f"-refine {axis.name} has {len(steps)} values; an order needs at least 3.")
    if sum(axis.refines for axis in axes) > 1:
        raise InputError("-refine is given twice. Refine a second option in step with the first by -with.")
    count = math.prod(len(axis.steps()) for axis in axes)
    if count > MOST_RUNS:
        raise InputError(f"The study has {count} runs; at most {MOST_RUNS} are allowed.")
    return sorted(axes, key=lambda axis: not axis.refines)


def combinations(axes: Sequence[Axis]) -> list[Settings]:
    """The first axis changes fastest."""
    return [{name: value for step in reversed(steps) for name, value in step.items()}
            for steps in itertools.product(*(axis.steps() for axis in reversed(axes)))]


def describe(settings: Settings) -> str:
    return " ".join(f"{name}={value}" for name, value in settings.items())


def folder_name(settings: Settings) -> str:
    """Readable where it can be, and never the same for two runs."""
    text = describe(dict(sorted(settings.items())))
    name = re.sub(r"[^A-Za-z0-9_.,=+-]", "_", text)
    if name == text.replace(" ", "_") and len(name) <= 120:
        return name
    return f"{name[:110]}_{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"


def options_of(fixed: Sequence[Option], settings: Settings) -> list[Option]:
    """A varied value replaces a fixed one; mesh constants are merged one by one."""
    options = {option.name: option.words for option in fixed}
    constants = list(options.pop("mesh_parameters", ()))
    for name, value in settings.items():
        if name == "mesh_parameters":
            constants.append(value)
        elif name.startswith(MESH_CONSTANT):
            constants.append(f"{name.removeprefix(MESH_CONSTANT)}={value}")
        else:
            options[name] = (value,)
    if constants:
        merged = {entry.partition("=")[0].strip(): entry for entry in ",".join(constants).split(",")}
        options["mesh_parameters"] = (",".join(merged.values()),)
    return [Option(name, words) for name, words in sorted(options.items())]


def overridden(ours: Sequence[Option], users: Sequence[Option]) -> list[Option]:
    """The user's options win, and mesh constants merge."""
    constants = {option.name: ",".join(option.words) for option in users if option.name == "mesh_parameters"}
    return options_of([*ours, *(option for option in users if option.name not in constants)], constants)


def command_words(options: Sequence[Option]) -> list[str]:
    return [word for option in options for word in (f"-{option.name}", *option.words)]
