"""Work on Dask arrays, a chunk of whole series at a time."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from loessf.batches.layout import Layout
from loessf.batches.task import Task
from loessf.inputs.stacks import Stack
from loessf.support.arguments import Floats


def with_whole_series(y: Any, axis: int) -> Any:
    if y.numblocks[axis] == 1:
        return y
    return y.rechunk({k: -1 if k == axis else "auto" for k in range(y.ndim)})


def keys_in_chunk(stack: Stack, block_info: Any) -> Callable[[int], Any]:
    """What the user calls each series of a chunk: its place in the whole array."""
    corner = np.delete([low for low, _ in block_info[0]["array-location"]], stack.axis)

    def key(j: int) -> Any:
        place = tuple((corner + np.unravel_index(j, stack.shape)).tolist()) if corner.size else ()
        return place[0] if len(place) == 1 else place

    return key


def smooth_lazily(task: Task, y: Any, w: Any, axis: int) -> Any:
    arrays: Any = importlib.import_module("dask.array")
    y = with_whole_series(y, axis)
    if task.method.threads is None:  # Dask has the threads
        task = replace(task, method=task.method.on_threads(1))
    inputs = [y] if w is None else [y, arrays.asarray(w).rechunk(y.chunks)]
    chunks = [(task.length,) if k == axis else sizes for k, sizes in enumerate(y.chunks)]
    work, meta = _ChunkSmoother(task, axis), np.empty((0,) * y.ndim)
    return arrays.map_blocks(work, *inputs, chunks=chunks, dtype=float, meta=meta, token="smooth")


@dataclass(frozen=True)
class _ChunkSmoother:
    task: Task
    axis: int

    def __call__(self, y: Any, w: Any = None, block_info: Any = None) -> Floats:
        task, stack = self.task, Stack(y, self.axis)
        layout = Layout(task.columns, task.schema, stack, task.weights if w is None else w)
        values, tally = task.run(layout, keys_in_chunk(stack, block_info))
        tally.warn()
        return values
