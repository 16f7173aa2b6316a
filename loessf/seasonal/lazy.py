"""Decomposing a Dask array, a chunk of whole series at a time."""

import importlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from loessf.batches.lazy import keys_in_chunk, with_whole_series
from loessf.doubts import names
from loessf.doubts.words import warn_of
from loessf.engines.seasonal import Components
from loessf.inputs.stacks import Stack
from loessf.seasonal.task import Task
from loessf.support.arguments import Floats

# Numbers in a chunk of y. Its components are made together, and take several times its memory.
_LARGEST_CHUNK = 2**21


def decompose_lazily(task: Task, y: Any, axis: int) -> Components:
    """With the positions along the last axis."""
    arrays: Any = importlib.import_module("dask.array")
    y = arrays.moveaxis(_in_small_chunks(with_whole_series(y, axis), axis), axis, -1)
    k, weighted = len(task.recipe.seasons), task.recipe.loops.outer > 0
    together = arrays.map_blocks(
        _ChunkDecomposer(task._replace(threads=task.threads or 1)),  # Dask has the threads
        y,
        new_axis=y.ndim - 1,
        chunks=(*y.chunks[:-1], (2 + k + weighted,), y.chunks[-1]),
        meta=np.empty((0,) * (y.ndim + 1)),
        token="stl",
    )
    weights = together[..., -1, :] if weighted else np.empty(0)
    return Components(
        together[..., 0, :], together[..., 1 : k + 1, :], together[..., k + 1, :], weights
    )


def _in_small_chunks(y: Any, axis: int) -> Any:
    """Chunks are only split, so that none has to wait for another."""
    for other in (k for k in range(y.ndim) if k != axis):
        size = int(np.prod(y.chunksize))
        if size > _LARGEST_CHUNK:
            most = max(1, y.chunksize[other] * _LARGEST_CHUNK // size)
            pieces = (np.diff([*range(0, whole, most), whole]) for whole in y.chunks[other])
            y = y.rechunk({other: tuple(np.concatenate(list(pieces)).tolist())})
    return y


@dataclass(frozen=True)
class _ChunkDecomposer:
    task: Task

    def __call__(self, y: Any, block_info: Any = None) -> Floats:
        stack = Stack(y, -1)
        found, reports = self.task.run(stack)
        if stack.shape:
            self.task.tally(reports, keys_in_chunk(stack, block_info)).warn()
        else:
            doubts, findings = self.task.judge_one(reports[0])
            warn_of(doubts & ~names.DROPPED_PERIOD, "stl", findings)
        layers = [part if part.ndim == 3 else part[:, None] for part in found]
        together = np.concatenate(layers[: 3 + (self.task.recipe.loops.outer > 0)], axis=1)
        return together.reshape(*stack.shape, *together.shape[1:])
