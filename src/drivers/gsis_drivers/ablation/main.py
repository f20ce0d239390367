"""Builds the solver without each safeguard in turn, in a scratch copy, and shows which runs of a campaign are lost.

Usage: make ablation [ONLY=NAME,...] [SEED=N] [COUNT=N] [SECONDS=S] [RUN=N,...]
       build/gsis-ablation [-only NAME,...] [-list] [options of gsis-campaign]

  -only NAME,...   Only the safeguards that these tuning numbers switch off
  -list            Prints each safeguard's switch, and builds nothing

Exit status: 0 the campaign misses each safeguard, 1 bad input or a failed build, 2 it does not miss some.
"""
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from gsis_tools.command import Arguments, InputError, choose
from gsis_tools.study.plan import command_words, overridden
from gsis_tools.study.runner import CONVERGED
from .safeguards import SWITCHES

ROOT = Path(__file__).resolve().parents[4]
COPIED = ("makefile", "src", "include", "cases", "meshes")
MOST_ITERATIONS = 40
ROW = "{:<50}  {}"


def _definition(tree: Path, name: str) -> tuple[Path, re.Pattern[str]]:
    pattern = re.compile(rf"^#define {name} .*$", re.MULTILINE)
    headers = [header for header in tree.glob("src/**/tuning.h") if pattern.search(header.read_text())]
    if len(headers) != 1:
        raise InputError(f"{name} is defined in {len(headers)} files named tuning.h; it must be in one.")
    return headers[0], pattern


@contextmanager
def _switched(tree: Path, values: Mapping[str, str]) -> Iterator[None]:
    originals: dict[Path, str] = {}
    for name, value in values.items():
        header, pattern = _definition(tree, name)
        originals.setdefault(header, header.read_text())
        header.write_text(pattern.sub(f"#define {name} ({value})", header.read_text()))
    yield
    for header, text in originals.items():
        header.write_text(text)


def _values(switch: str) -> dict[str, str]:
    return dict(setting.split("=") for setting in switch.split(","))


def _converging(tree: Path, options: Sequence[str]) -> set[int]:
    """Builds the copy, and gives the numbers of the campaign's runs that converge."""
    # The copy has a build folder of its own, whatever the calling make was told.
    environment = {**os.environ, "MAKEFLAGS": "", "GSIS_BUILD": str(tree / "build"),
                   "CCACHE_BASEDIR": str(tree), "CCACHE_NOHASHDIR": "1"}
    build = subprocess.run(["make", "-s", "BUILD=build"], cwd=tree, env=environment,
                           capture_output=True, text=True)
    if build.returncode:
        raise InputError(f"The scratch copy does not build:\n{build.stderr[-2000:]}")
    campaign = subprocess.run(["build/gsis-campaign", "-max_it", str(MOST_ITERATIONS), *options], cwd=tree,
                              env=environment, capture_output=True, text=True)
    if not campaign.stdout:
        raise InputError(campaign.stderr.strip().removeprefix("Error: "))
    return {int(number) for number in re.findall(rf"(?m)^ *(\d+) +\S+ +{CONVERGED} ", campaign.stdout)}


def _is_missed(tree: Path, switch: str, options: Sequence[str], expected: set[int]) -> bool:
    with _switched(tree, _values(switch)):
        lost = sorted(expected - _converging(tree, options))
    print(ROW.format(switch, ",".join(map(str, lost)) or "NONE"), flush=True)
    return bool(lost)


def main(arguments: Arguments, programs: Path) -> int:
    if arguments.take("help", "h"):
        print(__doc__, end="")
        return 0
    numbers = [name for switch in SWITCHES for name in _values(switch)]
    only, listing = {choose("-only", name, numbers) for name in arguments.names("only")}, arguments.switch("list")
    for stray in arguments.leading:
        raise InputError(f"Stray word '{stray}'. Options start with a dash; see -help.")
    chosen = [switch for switch in SWITCHES if not only or only & set(_values(switch))]
    for name in numbers:
        _definition(ROOT, name)
    if listing:
        print("\n".join(chosen))
        return 0
    options = command_words(overridden([], arguments.options))
    with tempfile.TemporaryDirectory(prefix="ablation", dir=programs) as scratch:
        tree = Path(scratch)
        for name in COPIED:
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, tree / name)
            else:
                shutil.copy(ROOT / name, tree / name)
        expected = _converging(tree, options)
        print(f"{len(expected)} runs converge with all safeguards.\n{ROW.format('Switch', 'Runs lost')}", flush=True)
        missed = sum(_is_missed(tree, switch, options, expected) for switch in chosen)
    print(f"\nThe campaign misses {missed} of {len(chosen)} safeguards.")
    return 0 if missed == len(chosen) else 2
