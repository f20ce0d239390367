"""The reference figures in tests/reference, whose files give their sources."""
import csv
import math
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[4]
# The most probable speed in reference units, by which published figures are scaled.
THERMAL_SPEED = math.sqrt(2)
# Far beyond every target, so that a run at the paper's size that stalls does not take hours.
PAPER_LIMIT = 100


def rows(name: str, **wanted: str) -> list[dict[str, str]]:
    lines = (ROOT / "tests/reference" / f"{name}.csv").read_text().splitlines()
    return [row for row in csv.DictReader(line for line in lines if not line.startswith("#"))
            if wanted.items() <= row.items()]


def shipped_cases() -> list[str]:
    """The steady ones, but for the paper's."""
    return sorted(path.stem for path in (ROOT / "cases").glob("*.yaml") if "\nts_max_time:" not in path.read_text())


def published(quantity: str) -> dict[float, float]:
    return {float(row["at"]): float(row["value"]) for row in rows("published", quantity=quantity)}


def knudsen(delta: float) -> str:
    """The value of -kn for a rarefaction parameter."""
    return f"{math.sqrt(math.pi) / (2 * delta):.9g}"


@dataclass(frozen=True)
class PaperRun:
    """One run of the paper's tables, and what it cost there."""

    case: str
    mixture: str
    kn: str
    ratio: float  # n2/n1
    steps: float = math.nan
    core_seconds: float = math.nan

    @property
    def name(self) -> str:
        return f"paper_{self.case}/mixture{self.mixture}_kn{self.kn}_ratio{self.ratio:g}"

    @property
    def settings(self) -> str:
        """The options that follow the case."""
        shares = f"{1 / (1 + self.ratio):.9g},{self.ratio / (1 + self.ratio):.9g}"
        return f"-gas mixture{self.mixture} -kn {self.kn} -mole_fractions {shares} -max_it {PAPER_LIMIT}"

    @property
    def options(self) -> str:
        return f"-case paper/{self.case} {self.settings}"

    @property
    def copies(self) -> int:
        """Of our mesh in the paper's."""
        return 4 if self.case == "nozzle" else 1


def paper_runs(case: str) -> list[PaperRun]:
    return [PaperRun(case, row["mixture"], row["kn"], float(row["ratio"]), float(row["gsis_steps"]),
                     float(row["cores"] or "nan") * float(row["gsis_seconds"] or "nan"))
            for row in rows("paper", case=case)]
