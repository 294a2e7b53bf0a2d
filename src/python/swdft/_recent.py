"""The C plan of the latest call of a function, kept in case the next call is the same.

For a small array or a few long windows, planning takes longer than the work.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from typing import Any

from . import _core

_MOST_WORKSPACE = 64 << 20

_latest: list[tuple[object, _core.Plan]] = []


def planned(make: Callable[..., _core.Plan], *arguments: Any) -> _core.Plan:
    """`make(*arguments)`. A plan that is not wanted again is freed before the next is made."""
    # Threads that shared a plan would leave a workspace each in it.
    settings = _core.machine(), os.environ.get("SWDFT_BUNDLES"), threading.get_ident()
    key = make, arguments, settings
    plan = next((kept for known, kept in _latest[:] if known == key), None)
    if plan is None:
        _latest.clear()
        plan = make(*arguments)
        if plan.layout()["workspace_bytes"] <= _MOST_WORKSPACE:
            _latest[:] = [(key, plan)]
    return plan
