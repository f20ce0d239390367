"""Command lines in the solver's style, and how a tool ends."""
import difflib
import math
import re
import signal
import sys
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

MOST_SECONDS = 1e6
NAME_CHARACTER = r"(?:\w|[^\0-\x7f])"
# What the solver turns into plain text when it reads a file, and so keeps out of names.
TYPOGRAPHY = "[\ufeff\u200b\u00a0\u2212\u201c\u201d]"


class InputError(Exception):
    """A mistake of the user's; the message says what was found and what is allowed."""


def choose(subject: str, given: str, allowed: Collection[str]) -> str:
    if given in allowed:
        return given
    near = difflib.get_close_matches(given, list(allowed), 1)
    hint = f" Did you mean {near[0]}?" if near else ""
    raise InputError(f"{subject}: '{given}' is unknown.{hint} Choose from: {', '.join(allowed)}.")


def lower_ascii(text: str) -> str:
    """As in the solver, the letters of other scripts keep their case."""
    return re.sub(r"[A-Z]+", lambda letters: letters[0].lower(), text)


def key_of(name: str) -> str:
    """The form that the name of a boundary or a gas takes in the solver's options and files."""
    return re.sub(TYPOGRAPHY, lambda sign: "_" * len(sign[0].encode()),
                  re.sub(rf"(?!{NAME_CHARACTER})[\0-\x7f]", "_", lower_ascii(name)))


def to_number(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


@dataclass(frozen=True)
class Option:
    """A name, without its dash, and the words that follow it."""

    name: str
    words: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join((f"-{self.name}", *self.words))


class Arguments:
    """A command line, from which a tool takes its own options. The last of a repeated option counts."""

    def __init__(self, words: Sequence[str]) -> None:
        self.leading: list[str] = []
        self.options: list[Option] = []
        for word in words:
            if re.fullmatch(rf"--?[A-Za-z]{NAME_CHARACTER}*(=.*)?", word):
                name, equals, value = word.lstrip("-").partition("=")
                self.options.append(Option(lower_ascii(name), (value,) if equals else ()))
            elif self.options:
                self.options[-1] = Option(self.options[-1].name, (*self.options[-1].words, word))
            else:
                self.leading.append(word)

    def take(self, *names: str) -> list[Option]:
        taken = [option for option in self.options if option.name in names]
        self.options = [option for option in self.options if option.name not in names]
        return taken

    def switch(self, name: str) -> bool:
        words = [option.words for option in self.take(name)] or [("no",)]
        yes, no = ("true", "yes", "on", "1"), ("false", "no", "off", "0")
        return choose(f"-{name}", " ".join(words[-1]).lower() or "yes", yes + no) in yes

    def words(self, name: str) -> tuple[str, ...]:
        taken = self.take(name)
        if taken and not (taken[-1].words and all(taken[-1].words)):
            raise InputError(f"-{name} needs a value; see -help.")
        return taken[-1].words if taken else ()

    def text(self, name: str) -> str | None:
        words = self.words(name)
        if len(words) > 1:
            raise InputError(f"{Option(name, words)}: expected one value. Quote a value that has spaces.")
        return words[0] if words else None

    def names(self, name: str) -> list[str]:
        return [part.strip() for word in self.words(name) for part in word.split(",") if part.strip()]

    def choice(self, name: str, allowed: Sequence[str]) -> str:
        """The first of `allowed` is the default."""
        return choose(f"-{name}", self.text(name) or allowed[0], allowed)

    def count(self, name: str, least: int, most: int) -> int | None:
        text = self.text(name)
        if text is not None and not (text.isdecimal() and least <= int(text) <= most):
            raise InputError(f"-{name} {text}: expected a whole number from {least} to {most}.")
        return None if text is None else int(text)

    def seconds(self, name: str) -> float | None:
        text = self.text(name)
        value = None if text is None else to_number(text)
        if text is not None and (value is None or not 0 < value <= MOST_SECONDS):
            raise InputError(f"-{name} {text}: expected seconds above 0, up to {MOST_SECONDS:g}.")
        return value

    def interval(self, name: str) -> tuple[float, float] | None:
        parts = self.names(name)
        if not parts:
            return None
        low, high = to_number(parts[0]), to_number(parts[-1])
        if len(parts) != 2 or low is None or high is None or low >= high:
            raise InputError(f"-{name} {','.join(parts)}: expected two rising numbers, as in 0,1.5.")
        return low, high


def run(main: Callable[[Arguments, Path], int], words: Sequence[str], programs: Path) -> int:
    """Returns the exit status. `programs` is the folder that holds the solver."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return main(Arguments(words), programs)
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}." if error.filename else f"{error}."
    except KeyboardInterrupt:
        message = "Interrupted."
    print(f"Error: {message}", file=sys.stderr)
    return 1
