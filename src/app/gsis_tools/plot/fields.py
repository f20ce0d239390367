"""Reads the mesh and the cell values of fields.h5."""
from collections.abc import Iterator
from dataclasses import dataclass

import h5py
import numpy as np

from ..command import InputError
from ..results import Array, Columns, Indices, Result
from .quantities import add_speeds


@dataclass
class Fields:
    vertices: Array
    centres: Array
    cell_start: Indices
    cell_vertices: Indices
    columns: Columns  # named as in line.csv

    def cells_by_size(self) -> Iterator[Indices]:
        """For each number of vertices, a row of them per cell."""
        sizes = np.diff(self.cell_start)
        for size in np.unique(sizes):
            yield self.cell_vertices[self.cell_start[:-1][sizes == size, None] + np.arange(size)]

    def at_vertices(self, values: Array) -> Array:
        """Means of the cells around each vertex, weighted by inverse distance; they keep within the cells' range."""
        cell = np.repeat(np.arange(len(self.centres)), np.diff(self.cell_start))
        weight = 1 / np.linalg.norm(self.vertices[self.cell_vertices] - self.centres[cell], axis=1)
        total, weights = (np.bincount(self.cell_vertices, terms, len(self.vertices))
                          for terms in (weight * values[cell], weight))
        return np.asarray(total / np.where(weights > 0, weights, np.nan))


def read_fields(result: Result) -> Fields:
    path = result.folder / "fields.h5"
    if not path.is_file():
        raise InputError(f"{result.folder} has no fields.h5.")
    try:
        with h5py.File(path, "r") as file:
            mesh = {name: data[()] for name, data in file["mesh"].items()}
            columns = dict(zip("xyz", mesh["centres"].T))
            for name, data in file["fields"].items():
                values = data[()].reshape(len(mesh["centres"]), -1)
                if values.shape[1] == 1:
                    columns[name] = values[:, 0]
                else:
                    columns |= {name[0] + axis + name[1:]: part for axis, part in zip("xyz", values.T)}
        return Fields(mesh["vertices"], mesh["centres"], mesh["cell_start"].ravel().astype(np.int64),
                      mesh["cell_vertices"].ravel().astype(np.int64), add_speeds(columns))
    except (OSError, KeyError, ValueError) as error:
        raise InputError(f"{path} is damaged: {error}.") from None
