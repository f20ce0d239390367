"""The estimate of the discretisation error, beside the true error of flows with known answers."""
import statistics
from collections.abc import Iterable, Iterator

from gsis_tools.results import error_at, number_at
from . import known
from .ledger import Ledger, Solution, divide
from .sheet import Sheet, number


def _table(ledger: Ledger, name: str, title: str, cases: Iterable[known.Known]) -> Sheet:
    sheet = Sheet(f"The estimate of the error: {title}", "The errors are shares of the known value. A row is met if "
                  "the estimate is at least half of the true error.",
                  "Flow | Geometry | Cells | True error | Estimate | Ratio")
    runs: list[Solution] = []
    ratios = []
    for index, case in enumerate(cases):
        run = ledger.solve(f"errors/{name}_{index}", f"{case.options} -estimate_error", ranks=1)
        summary = run.run.result.summary if run.run.result else {}
        true, stated = abs(number_at(summary, case.path) / case.value - 1), error_at(summary, case.path) / case.value
        runs.append(run)
        ratios.append(divide(stated, true))
        sheet.add([case.flow, case.geometry, run.number("cells"), f"{number(100 * true, 2)}%",
                   f"{number(100 * stated, 2)}%", number(ratios[-1], 2)], [run], {"ratio": ratios[-1] >= 0.5})
    covered, median = sum(ratio >= 1 for ratio in ratios), statistics.median(ratios)
    sheet.add([f"Median; the ratio is at least 1 in {covered} of {len(ratios)}", *[""] * 4, number(median, 2)],
              runs, {"nine in ten": covered >= 0.9 * len(ratios), "median": median <= 3})
    return sheet


def tables(ledger: Ledger) -> Iterator[Sheet]:
    yield _table(ledger, "calibration", "the runs that its constants were chosen with", known.calibration())
    yield _table(ledger, "validation", "runs that came after", known.validation())
