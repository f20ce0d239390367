"""A fingerprint of all that decides a run's result: its options, the files that they lead to, and the solver."""
import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..command import Option
from ..results import read_lines

CASE_ENDINGS = ("", ".yaml", ".yml", "/case.yaml", "/summary.json")
LONGEST_SCRIPT = 1 << 22
PETSC_FILES = ("~/.petscrc", ".petscrc", "petscrc")
PETSC_VARIABLES = ("PETSC_OPTIONS", "PETSC_OPTIONS_YAML")
# Whatever may name a file: quoted text, a YAML value up to the end of its line or entry, and any single word.
MENTIONS = [re.compile(pattern, re.MULTILINE) for pattern in
            (r'"([^"\n]+)"', r"'([^'\n]+)'", r":\s+(?:&\S+\s+)?([^\n]+?)\s*(?:\s#.*)?$", r":\s+([^\n,{}]+)",
             r"-(?:case|mesh)\s+(\S+)")]


def digest(path: Path) -> str:
    total = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            total.update(block)
    return total.hexdigest()


def _shipped_folders() -> list[Path]:
    """The package lies in ROOT/src/app, or in ROOT/python once installed."""
    package = Path(__file__).resolve().parents[1]
    root = package.parents[1 if package.parent.name == "python" else 2]
    return [Path(place) / "cases" for place in (os.environ.get("GSIS_DATA"), root) if place]


def _candidates(mention: str, folder: Path) -> Iterator[Path]:
    """Errs on the side of too many: a file watched in vain costs a repeated run at worst."""
    for name in dict.fromkeys((mention, mention.replace("\\\\", "/").replace("\\", "/"))):
        yield from (Path(f"{folder / os.path.expanduser(name)}{ending}") for ending in CASE_ENDINGS)
        yield from (cases / f"{name.lower()}.yaml" for cases in _shipped_folders())


def _mentions(path: Path) -> list[str]:
    if path.suffix.lower() in (".msh", ".json") or path.stat().st_size > LONGEST_SCRIPT:
        return []
    text = "\n".join(line for line in read_lines(path) if not re.match(r"\s*(#|//|output\s*:)", line))
    return [mention.strip() for pattern in MENTIONS for mention in pattern.findall(text)]


def _collect(mention: str, folder: Path, found: dict[str, str]) -> None:
    for path in _candidates(mention, folder):
        if os.path.isfile(path) and os.path.realpath(path) not in found:
            found[os.path.realpath(path)] = digest(path)
            for inner in _mentions(path):
                _collect(inner, path.parent, found)


def fingerprint(solver: Path, options: Sequence[Option]) -> str:
    """Holds the files' contents but not their places, so that a study can be moved with its inputs."""
    found: dict[str, str] = {}
    species = [str(cases / "data/species.yml") for cases in _shipped_folders()]
    for mention in (*(word for option in options for word in option.words), *PETSC_FILES, *species):
        _collect(mention, Path(), found)
    parts = (digest(solver), [str(option) for option in options], list(found.values()),
             [os.environ.get(name) for name in PETSC_VARIABLES])
    return hashlib.sha256(ascii(parts).encode()).hexdigest()
