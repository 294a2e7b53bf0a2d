"""Tries a package that pip has just put into a directory. usage: smoke.py DIRECTORY"""

import sys
from pathlib import Path

import numpy as np

import swdft

package = Path(swdft.__file__).parent
assert package.parent.samefile(sys.argv[1]), package
assert (package / "py.typed").exists()
x = np.arange(12.0) ** 2
np.testing.assert_allclose(swdft.transform(x, 8)[3], np.fft.fft(x[3:11]), atol=1e-10)
