"""swdft for the labelled arrays of xarray, in memory or in dask's chunks.

>>> import swdft.xarray
>>> maps = swdft.xarray.features(heights, {"y": 32, "x": 32}, "centroid", hop={"y": 4, "x": 4})

Each call takes the options of its namesake in `swdft`, but for `axes` and `out`.

- `window` is a dict from dimension names to lengths. Any per-axis option may be such a dict too.
- `spacing` comes from the coordinates, unless it is given. A time counts in seconds.
- Frequencies and angles follow the coordinates, also where those fall.
- Of an array in chunks, the result is lazy. Each chunk uses one thread, unless `threads` is given.
"""

try:
    import xarray as _  # noqa: F401
except ModuleNotFoundError as error:
    if error.name != "xarray":
        raise
    raise ModuleNotFoundError(
        "swdft.xarray needs xarray: pip install xarray, and dask[array] for arrays in chunks",
        name="xarray",
    ) from None

from ._calls import average, coherence, correlation, csd, features, filter, transform

__all__ = ["average", "coherence", "correlation", "csd", "features", "filter", "transform"]
