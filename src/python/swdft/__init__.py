"""The discrete Fourier transform of every overlapping window of an array.

>>> import numpy as np, swdft
>>> swdft.transform(np.ones((100, 100)), (16, 8)).shape
(85, 93, 16, 8)

`transform` describes the options. `features` reduces each spectrum to a few numbers, `average`
gives the mean power spectrum, `blocks` walks a result too large for memory, `Plan` serves many
arrays of one shape, and `Stream` takes data as it arrives. `inverse` turns spectra back into
samples, and `filter` goes there and back without storing them. `csd`, `coherence` and
`correlation` compare two arrays. `swdft.xarray` has these calls for labelled arrays, and for dask.
"""

import importlib as _importlib
import typing as _typing

from . import _runtime
from ._cross import coherence, correlation, csd
from ._features import Feature, FeatureOptions
from ._functions import average, blocks, coordinates, features, frequencies, transform
from ._losses import CoverageWarning
from ._options import Options
from ._plan import Plan
from ._rules import Rule
from ._stream import Stream
from ._synthesis import filter, inverse

__all__ = [
    "CoverageWarning",
    "Feature",
    "FeatureOptions",
    "Options",
    "Plan",
    "Rule",
    "Stream",
    "__version__",
    "average",
    "blocks",
    "coherence",
    "coordinates",
    "correlation",
    "csd",
    "features",
    "filter",
    "frequencies",
    "inverse",
    "transform",
]

__version__: str = _runtime.VERSION

# A type checker that saw this would let every misspelled name pass.
if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "xarray":
            return _importlib.import_module("swdft.xarray")
        raise AttributeError(f"module 'swdft' has no attribute {name!r}")
