"""Checks that each folder of the C source uses only those below it, and that no files depend on each other in a circle.

Usage: layers.py SOURCE_FOLDER. A module is X.c with its X.h. It depends on the modules whose headers it includes, and
on those that define the functions and constants that it names, whichever header declares them.
"""
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# From the top down. Folders that share a row may not use each other.
LAYERS = [
    ["app", "drivers"],
    ["solver"],
    ["accuracy", "restart"],
    ["run"],
    ["io", "stability"],
    ["kinetic", "synthetic"],
    ["rays"],
    ["boundary"],
    ["cad", "iterate"],
    ["mesh", "velocity"],
    ["gas"],
    ["options"],
    ["base"],
]
ROW = {folder: row for row, folders in enumerate(LAYERS) for folder in folders}

INCLUDE = re.compile(r'^\s*#\s*include\s+"([^"]+)"', re.M)
COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])\'', re.S)
FUNCTION = re.compile(r"^(?!static|INLINE)\w[\w *]*?\b(\w+)\([^;{]*\)\s*\{", re.M)
CONSTANT = re.compile(r"^const [\w *]*?\b(\w+)(?:\[[^\]]*\])* =", re.M)
# A name in a declaration, which starts in the first column, is no use of it.
DECLARATION = re.compile(r"^\w[^;{}=]*;", re.M)

Graph = dict[str, dict[str, str]]


def module_of(path: Path, root: Path) -> str:
    return path.relative_to(root).with_suffix("").as_posix()


def dependencies(root: Path) -> Graph:
    """For each module, the modules that it depends on, each with one reason."""
    files = sorted(root.rglob("*.[ch]"))
    code = {path: COMMENT_OR_STRING.sub(" ", path.read_text()) for path in files}
    owner = {name: module_of(path, root) for path in files if path.suffix == ".c"
             for name in FUNCTION.findall(code[path]) + CONSTANT.findall(code[path]) if name != "main"}
    graph: Graph = {}
    for path in files:
        own = module_of(path, root)
        uses = graph.setdefault(own, {})
        for name in INCLUDE.findall(path.read_text()):
            for header in (path.parent / name, root / name):
                if header.exists() and header.resolve().is_relative_to(root):
                    uses.setdefault(module_of(header.resolve(), root), f"{path.relative_to(root)} includes {name}")
        for name in sorted(owner.keys() & re.findall(r"\w+", DECLARATION.sub(" ", code[path]))):
            uses.setdefault(owner[name], f"{path.relative_to(root)} uses {name}")
        uses.pop(own, None)
    return graph


def layer_faults(graph: Graph) -> list[str]:
    faults = []
    for module, uses in graph.items():
        folder = module.split("/")[0]
        if folder not in ROW:
            faults.append(f"{module}: the folder {folder} has no row in the table of layers")
            continue
        for other, reason in uses.items():
            used = other.split("/")[0]
            if used != folder and ROW.get(used, len(LAYERS)) <= ROW[folder]:
                faults.append(f"{reason}, but {used} is not below {folder}")
    return faults


def circle_faults(graph: Graph) -> list[str]:
    faults: list[str] = []
    left = {module: set(uses) for module, uses in graph.items()}
    while True:
        try:
            TopologicalSorter(left).prepare()
            return faults
        except CycleError as error:
            circle = error.args[1][::-1]
            faults.append("A circle: " + "; ".join(graph[a][b] for a, b in zip(circle, circle[1:])))
            left[circle[0]].remove(circle[1])


def main() -> int:
    graph = dependencies(Path(sys.argv[1]).resolve())
    faults = layer_faults(graph) + circle_faults(graph)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
