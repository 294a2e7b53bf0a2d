"""The plain calls for dask arrays. Each checks its arguments at once, and computes nothing."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Mapping
from typing import Any

import dask.array
import numpy as np
from dask.array.core import Array as Lazy
from dask.graph_manipulation import bind
from numpy.typing import ArrayLike

from .. import _core
from .._arrays import as_array
from .._average import Mean
from .._axes import Order, callers_numbers, undo
from .._features import CorrelationOptions, Feature, Names, Selection, separate
from .._losses import Losses
from .._pieces import Piece, cut_for_positions, cut_for_samples
from .._problem import Description, Layout, common_dtype, describe, samples
from .._rules import Rule, doubles
from .._synthesis import Filter
from .._values import Array, Sizes, check_names, choice
from ._chunks import Cuts, edges_of, even_spans, lengths_of, map_pieces


def transform(x: Lazy, window: Sizes, **options: Any) -> Lazy:
    whole, batch, order = _describe([x], window, options)
    layout = _layout(whole, order)
    return _forward("transform", whole, layout, layout.bins[batch:], _moved([x], order))


def features(x: Lazy, window: Sizes, names: Names, **options: Any) -> dict[str, Any]:
    return _maps([x], window, names, options)


def correlation(x: Any, y: Any, window: Sizes, edges: ArrayLike | None, **options: Any) -> Any:
    check_names(options, CorrelationOptions.__annotations__)
    return _maps([x, y], window, Feature("correlation", edges=edges), options)["correlation"]


def average(x: Lazy, window: Sizes, **options: Any) -> Lazy:
    return _mean(None, [x], window, options)


def csd(x: Any, y: Any, window: Sizes, **options: Any) -> Lazy:
    return _mean("csd", [x, y], window, options)


def coherence(x: Any, y: Any, window: Sizes, **options: Any) -> Lazy:
    return _mean("coherence", [x, y], window, options)


def filter(x: Any, window: Sizes, rule: Rule, synthesis: Any = None, **options: Any) -> Lazy:
    _check_lengths([x])
    job = Filter.of(x.shape, window, x.dtype, rule, synthesis, _one_thread(options))
    whole, alphas, dtype = job.description, job.rule.alphas, Layout.of(job.plan()).dtype
    data, *maps = _moved([x] if alphas is None else [x, alphas], job.order)
    sigmas = None
    if job.rule.sigmas is not None:
        sigmas = dask.array.from_array(job.rule.sigmas, -1)
    elif rule.kind == "denoise" and "sigma" not in job.rule.fields:
        sigmas = _estimates(whole, data)
        # Read a second time, since every chunk would else be held until the estimate is done.
        data = bind(data, sigmas)
    cuts = [
        [cut_for_samples(whole, a, slice(*ends)) for ends in itertools.pairwise(sorted(set(edges)))]
        for a, edges in enumerate(edges_of(data))
    ]
    reflect = choice("pad", "reflect")
    reflected = whole._replace(axes=tuple(a._replace(pad=a.pad and reflect) for a in whole.axes))
    sources = [(data, whole), *((alpha, reflected) for alpha in maps)]
    job = job._replace(rule=job.rule._replace(alphas=None, sigmas=None))
    work = functools.partial(_filter_piece, job, bool(maps))
    moved = map_pieces("filter", work, cuts, sources, lengths_of(cuts), dtype, sigmas)
    result: Lazy = moved.transpose(undo(job.order))
    return result


def _one_thread(options: Mapping[str, Any]) -> dict[str, Any]:
    """Dask already runs a chunk on each core."""
    return {**options, "threads": 1 if options.get("threads") is None else options["threads"]}


def _check_lengths(inputs: list[Any]) -> None:
    if any(math.isnan(length) for x in inputs for length in x.shape):
        raise ValueError("the lengths of the chunks are unknown: call compute_chunk_sizes() first")


def _describe(
    inputs: list[Any], window: Sizes, options: Mapping[str, Any]
) -> tuple[Description, int, Order]:
    _check_lengths(inputs)
    dtype = common_dtype(*inputs) if len(inputs) > 1 else inputs[0].dtype
    return describe(inputs[0].shape, window, dtype, _one_thread(options))


def _layout(description: Description, order: Order) -> Layout:
    with callers_numbers(order):
        return Layout.of(_core.Plan(description))


def _moved(inputs: list[Any], order: Order) -> list[Lazy]:
    """With the window's axes last. An array in memory gets the chunks of one that is not."""
    chunks = next(x.chunks for x in inputs if isinstance(x, Lazy))
    lazy = (x if isinstance(x, Lazy) else dask.array.from_array(x, chunks) for x in inputs)
    return [x.transpose(order) for x in lazy]


def _cuts_of_positions(whole: Description, layout: Layout, x: Lazy, window_bytes: int) -> Cuts:
    """A chunk of the result has as many windows as start in a chunk of x."""
    most = [
        count if len(lengths) == 1 else min(-(-max(lengths) // axis.hop), count)
        for axis, count, lengths in zip(whole.axes, layout.positions, x.chunks, strict=True)
    ]
    return [
        [cut_for_positions(whole, a, span) for span in axis]
        for a, axis in enumerate(even_spans(layout.positions, most, window_bytes))
    ]


def _forward(
    label: str, whole: Description, layout: Layout, values: tuple[int, ...], inputs: list[Lazy]
) -> Lazy:
    """`values` is the shape of one window's result."""
    cuts = _cuts_of_positions(whole, layout, inputs[0], math.prod(values) * layout.dtype.itemsize)
    chunks = lengths_of(cuts) + tuple((n,) for n in values)
    work = functools.partial(_forward_piece, values, layout.dtype)
    return map_pieces(label, work, cuts, [(x, whole) for x in inputs], chunks, layout.dtype)


def _forward_piece(
    values: tuple[int, ...], dtype: np.dtype[Any], piece: Piece, *inputs: Array
) -> Array:
    out = np.empty(piece.counts + values, dtype)
    piece.forward(out, *inputs)
    return out


def _maps(
    inputs: list[Any], window: Sizes, names: Names, options: Mapping[str, Any]
) -> dict[str, Any]:
    of_transform, of_features = separate(options)
    plain, batch, order = _describe(inputs, window, of_transform)

    def bins() -> tuple[int, ...]:
        return _layout(plain.of_spectra(), order).bins[batch:]

    selection = Selection(names, of_features, plain.axes, batch, bins, inputs=len(inputs))
    whole = plain._replace(features=selection.packed)
    layout = _layout(whole, order)
    values: Any = _forward("features", whole, layout, (selection.width,), _moved(inputs, order))
    return selection.split(values)


def _mean(cross: str | None, inputs: list[Any], window: Sizes, options: Mapping[str, Any]) -> Lazy:
    mean = Mean(*_describe(inputs, window, options), cross)
    whole, batch, layout = mean.description, mean.batch, Layout.of(mean.plan())
    data = _moved(inputs, mean.order)
    cuts = _cuts_of_positions(whole, layout, data[0], 1)
    items = lengths_of(cuts)[:batch]
    chunks = (*items, *((1,) * len(axis) for axis in cuts[batch:]), (mean.sum_count(layout),))
    work = functools.partial(_sum_piece, mean, layout)
    sums = map_pieces("sums", work, cuts, [(x, whole) for x in data], chunks, np.dtype(np.float64))
    bins = layout.bins[batch:]
    result: Lazy = sums.sum(tuple(range(batch, len(cuts)))).map_blocks(
        functools.partial(mean.finish, layout),
        chunks=items + tuple((n,) for n in bins),
        new_axis=range(batch + 1, len(cuts)),
        meta=np.empty((0,) * len(cuts), layout.dtype),
    )
    return result


def _sum_piece(mean: Mean, layout: Layout, piece: Piece, *inputs: Array) -> Array:
    sums = mean.sums(layout, piece, inputs)
    return np.expand_dims(sums, tuple(range(mean.batch, len(piece.cuts))))


def _filter_piece(job: Filter, has_alphas: bool, piece: Piece, x: Array, *more: Array) -> Array:
    """`more` has the piece's alphas, or else the sigmas of all batch items, or nothing."""
    own = job._replace(description=piece.description.reading(x))
    native = own.plan()
    out = np.empty(piece.counts, Layout.of(native).dtype)
    alphas = sigmas = None
    if has_alphas:
        alphas = doubles(more[0])
    elif more:
        items = (
            slice(cut.start, cut.stop) if axis.window == 1 else slice(None)
            for axis, cut in zip(piece.whole.axes, piece.cuts, strict=True)
        )
        sigmas = np.require(more[0][tuple(items)], requirements=["C", "A"])
    edit = own.editor(native)
    losses = native.run(
        samples(x), out, piece.first, piece.counts, edit, alphas=alphas, sigmas=sigmas
    )
    Losses(*losses).tell(piece.whole, " of one chunk")
    return out


def _estimates(whole: Description, x: Lazy) -> Lazy:
    """The sigma that a filter finds for each batch item, from the few cells that it looks at."""
    windows = tuple(axis.window for axis in whole.axes)
    item = tuple(length if n > 1 else 1 for length, n in zip(whole.shape, windows, strict=True))
    windowed = [a for a, n in enumerate(windows) if n > 1]
    for a in windowed:
        side, count, pitch = _core.noise_cells(item, windows, a)
        indices = np.add.outer(pitch * np.arange(count), np.arange(side)).ravel()
        x = dask.array.take(x, indices, a)
    cells = x.rechunk(dict.fromkeys(windowed, -1))
    result: Lazy = cells.map_blocks(
        functools.partial(_estimate_items, whole),
        chunks=tuple((1,) if a in windowed else own for a, own in enumerate(cells.chunks)),
        meta=np.empty((0,) * x.ndim),
    )
    return result


def _estimate_items(whole: Description, cells: Array) -> Array:
    cells, is_batch = as_array(cells), [axis.window == 1 for axis in whole.axes]
    sigmas = np.empty([n if batch else 1 for n, batch in zip(cells.shape, is_batch, strict=True)])
    for index in np.ndindex(sigmas.shape):
        at = (slice(i, i + 1 if batch else None) for i, batch in zip(index, is_batch, strict=True))
        item = cells[tuple(at)]
        description = whole._replace(shape=item.shape).reading(item)
        sigmas[index] = _core.estimate_noise(description, samples(item))
    return sigmas
