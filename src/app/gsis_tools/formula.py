"""Arithmetic on named columns, as the user writes it: NAME=EXPRESSION."""
import ast
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from .command import InputError
from .results import Array

OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power,
    ast.USub: np.negative, ast.UAdd: np.positive}
FUNCTIONS: dict[str, Callable[..., Any]] = {"sqrt": np.sqrt, "abs": np.abs, "log": np.log, "exp": np.exp}
# A path in summary.json. Python would not parse its indices.
PATH = re.compile(r"(?<![\w.])[A-Za-z]\w*(?:\.\w+)+")


class Formula:
    def __init__(self, option: str, text: str) -> None:
        name, _, expression = text.rpartition("=")
        self.name = name.strip() or expression.strip()
        self.subject = f"{option} {text}"
        self.variables: list[str] = []
        self._paths = {f"_path{index}": path for index, path in enumerate(dict.fromkeys(PATH.findall(expression)))}
        aliases = {path: alias for alias, path in self._paths.items()}
        expression = PATH.sub(lambda path: aliases[path[0]], expression)
        try:
            self._tree = ast.parse(expression.strip().replace("^", "**"), mode="eval").body
            self(self._note)
        except (SyntaxError, ValueError):
            raise self._refusal() from None
        except (RecursionError, MemoryError):
            raise InputError(f"{self.subject[:60]}...: the formula is too long, or nested too deep.") from None

    def __call__(self, column: Callable[[str], Array]) -> Array:
        """What is undefined comes out as nan."""
        with np.errstate(all="ignore"):
            values = self._evaluate(self._tree, column)
        return np.where(np.isfinite(values), values, np.nan)

    def _note(self, name: str) -> Array:
        self.variables.append(name)
        return np.ones(1)

    def _refusal(self) -> InputError:
        return InputError(f"{self.subject}: a formula holds names, numbers, pi, + - * / ^, brackets, and the "
                          f"functions {', '.join(FUNCTIONS)}.")

    def _evaluate(self, node: ast.expr, column: Callable[[str], Array]) -> Any:
        match node:
            case ast.Constant(value=int() | float() as value):
                return float(value)
            case ast.Name(id=name):
                return np.pi if name == "pi" else column(self._paths.get(name, name))
            case ast.UnaryOp(op=operation, operand=operand) if type(operation) in OPERATIONS:
                return OPERATIONS[type(operation)](self._evaluate(operand, column))
            case ast.BinOp(left=left, op=operation, right=right) if type(operation) in OPERATIONS:
                return OPERATIONS[type(operation)](self._evaluate(left, column), self._evaluate(right, column))
            case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in FUNCTIONS:
                return FUNCTIONS[name](self._evaluate(argument, column))
        raise self._refusal()
