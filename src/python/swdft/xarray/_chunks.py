"""Dask arrays whose every chunk is computed from one piece of the inputs.

The graph is spelled out, since `map_overlap` knows of no hop, and pads in other ways than we do.
"""

from __future__ import annotations

import bisect
import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import dask
import numpy as np
from dask.array.chunk import getitem
from dask.array.core import Array as Lazy
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from dask.utils import parse_bytes

from .._arrays import as_array
from .._pieces import Cut, Piece, nested, runs
from .._problem import Description
from .._values import Array

Cuts: TypeAlias = list[list[Cut]]  # for each axis, one for each chunk of the result
Chunks: TypeAlias = tuple[tuple[int, ...], ...]
Source: TypeAlias = tuple[Lazy, Description]  # whose `pad` says what lies beyond the array's ends


def even_spans(counts: Sequence[int], most: Sequence[int], item_bytes: int) -> list[list[slice]]:
    """Cuts each axis into stretches of one length but for the last, as Zarr needs them.

    Spectra outweigh their samples many times, so lengths are halved until a box has dask's size.
    """
    steps = list(most)
    limit = max(parse_bytes(dask.config.get("array.chunk-size")) // item_bytes, 1)
    while math.prod(steps) > limit:
        longest = steps.index(max(steps))
        steps[longest] = (steps[longest] + 1) // 2
    return [
        [slice(at, min(at + step, count)) for at in range(0, count, step)]
        for count, step in zip(counts, steps, strict=True)
    ]


def edges_of(x: Lazy) -> list[list[int]]:
    return [[0, *itertools.accumulate(lengths)] for lengths in x.chunks]


def lengths_of(cuts: Cuts) -> Chunks:
    return tuple(tuple(cut.length for cut in axis) for axis in cuts)


def map_pieces(
    label: str,
    work: Callable[..., Array],
    cuts: Cuts,
    sources: Sequence[Source],
    chunks: Chunks,
    dtype: np.dtype[Any],
    per_item: Lazy | None = None,
) -> Lazy:
    """Each chunk is `work(piece, *samples)`, and any axes beyond those of `cuts` have one chunk.

    `per_item` is a small array that `work` gets whole, as its last argument.
    """
    token = tokenize(work, cuts, sources, per_item)
    name = f"swdft-{label}-{token}"
    graph: dict[Any, Any] = {}
    readers = [
        _Reader(f"swdft-halo{i}-{token}", *source, cuts, graph) for i, source in enumerate(sources)
    ]
    wholes = [whole for _, whole in sources]
    whole_arrays = [] if per_item is None else [per_item.rechunk(-1)]
    last = [(array.name, *[0] * array.ndim) for array in whole_arrays]
    for index in itertools.product(*(range(len(axis)) for axis in cuts)):
        own = tuple(axis[i] for axis, i in zip(cuts, index, strict=True))
        # In a partial, dask does not take our tuples apart in search of keys.
        task = functools.partial(_run, work, wholes, own)
        key = (name, *index, *[0] * (len(chunks) - len(cuts)))
        graph[key] = (task, [reader.parts(index) for reader in readers], *last)
    needed: list[Any] = [*(array for array, _ in sources), *whole_arrays]
    layers = HighLevelGraph.from_collections(name, graph, dependencies=needed)
    return Lazy(layers, name, chunks, meta=np.empty((0,) * len(chunks), dtype))


class _Reader:
    """Adds tasks that slice a source's chunks, so that only halos travel between workers."""

    def __init__(
        self, name: str, source: Lazy, whole: Description, cuts: Cuts, graph: dict[Any, Any]
    ) -> None:
        self._name, self._source, self._graph = name, source, graph
        self._shares = [
            [_shares(runs(whole, a, cut), edges) for cut in cuts[a]]
            for a, edges in enumerate(edges_of(source))
        ]

    def parts(self, index: tuple[int, ...]) -> Any:
        """The keys of a piece's parts, nested as `Piece.assemble` takes them."""
        return nested([axis[i] for axis, i in zip(self._shares, index, strict=True)], self._key)

    def _key(self, shares: tuple[tuple[int, int, int], ...]) -> Any:
        chunk = (self._source.name, *(number for number, _, _ in shares))
        lengths = (axis[share[0]] for axis, share in zip(self._source.chunks, shares, strict=True))
        if all(high - low == n for (_, low, high), n in zip(shares, lengths, strict=True)):
            return chunk
        key = (self._name, *itertools.chain(*shares))
        self._graph[key] = (getitem, chunk, tuple(slice(low, high) for _, low, high in shares))
        return key


def _shares(wanted: list[slice], edges: list[int]) -> list[tuple[int, int, int]]:
    """The number of each chunk that holds some of the samples, and their start and stop in it."""
    return [
        (i, max(run.start - edges[i], 0), min(run.stop, edges[i + 1]) - edges[i])
        for run in wanted
        for i in range(
            bisect.bisect_right(edges, run.start) - 1, bisect.bisect_left(edges, run.stop)
        )
        if edges[i] < edges[i + 1]
    ]


def _run(
    work: Callable[..., Array],
    wholes: list[Description],
    cuts: tuple[Cut, ...],
    parts: list[Any],
    *last: Array,
) -> Array:
    def unmasked(part: Any) -> Any:
        return list(map(unmasked, part)) if isinstance(part, list) else as_array(part)

    pieces = [Piece(whole, cuts) for whole in wholes]
    samples = [piece.assemble(unmasked(own)) for piece, own in zip(pieces, parts, strict=True)]
    return work(pieces[0], *samples, *last)
