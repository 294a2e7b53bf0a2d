"""The installed package as a whole: metadata, types, its match with the header, and its manual."""

import importlib.metadata
import itertools
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import swdft
from swdft import _options, _problem, _rules, _tapers, _values

ROOT = Path(__file__).resolve().parents[2]
HEADER = re.sub(r"/\*.*?\*/", "", (ROOT / "include/swdft.h").read_text(), flags=re.S)
RULE_PARAMETERS = set(itertools.chain(*_rules._PARAMETERS.values()))


def test_metadata():
    assert importlib.metadata.version("swdft") == swdft.__version__
    needs = [line for line in importlib.metadata.requires("swdft") if "extra" not in line]
    assert [re.match(r"\w+", line)[0] for line in needs] == ["numpy"]
    for path in importlib.metadata.files("swdft"):
        # The self-contained wheel also has a command, and its launcher is compiled.
        assert path.parts[0].startswith("swdft") or path.name.startswith("swdft")


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="Python has a GIL")
def test_the_import_leaves_the_gil_off():
    code = "import swdft, sys; assert not sys._is_gil_enabled()"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_every_enumerator_of_the_header_has_its_name():
    in_header = {
        name: int(value)
        for enum, body in re.findall(r"enum (\w+) \{(.*?)\}", HEADER, re.S)
        for name, value in re.findall(r"(\w+) = (\d+)", body)
        if enum != "swdft_status"
    }
    in_python = {
        f"swdft_{option}_{name}".replace("_type_", "_").replace("_origin_", "_").upper(): value
        for option, codes in _values.CODES.items()
        for name, value in codes.items()
    }
    assert in_python == in_header | {"SWDFT_TAPER_BOXCAR": 0, "SWDFT_DETREND_CONSTANT": 1}


@pytest.mark.parametrize(
    ("struct", "in_python", "set_otherwise"),
    [
        ("swdft_feature", swdft.FeatureOptions.__annotations__, "kind edge_count"),
        ("swdft_rule", RULE_PARAMETERS - {"function", "positions"}, "kind complex_gain"),
        ("swdft_synthesis", _tapers.PackedTaper._fields, ""),
        (
            "swdft_desc",
            _problem.Description._fields + _options.Axis._fields + _options.Settings._fields,
            "rank frequency_count feature_count",
        ),
        (
            "swdft_desc",
            (*_problem.Description._fields, *swdft.Options.__annotations__),
            "rank frequency_count feature_count window channel_axes sigma weights taper_parameter",
        ),
    ],
)
def test_every_field_of_the_header_can_be_set(struct, in_python, set_otherwise):
    body = re.search(rf"struct {struct} \{{(.*?)\}}", HEADER, re.S)[1]
    in_header = set(re.findall(r"(\w+)(?:\[\w+\])?[,;]", body))
    assert set(in_python) - {"axes", "settings"} == in_header - {"size", *set_otherwise.split()}


def test_a_users_code_is_type_checked(tmp_path):
    (tmp_path / "user.py").write_text(
        "import numpy as np, swdft\n"
        "x = np.ones((9, 9))\n"
        "swdft.transform(x, (4, 4), taper=[('gaussian', 2), 'hann'], hop=2).sum()\n"
        "swdft.average(x, 4, axes=0, spacing=0.1, detrend=False, taper=('tukey', 0.5)).sum()\n"
        "swdft.features(x, 4, ['power'], refine=True, frequencies=[0.1])['power'].sum()\n"
        "swdft.Stream(4).push(x[0]).sum()\n"
        "swdft.Stream(4, features='power').flush()['power'].sum()\n"
        "swdft.inverse(x, 9, 17, taper='hann', synthesis=('gaussian', 2)).sum()\n"
        "swdft.filter(x, 4, ('subtract', 1, 0.1), hop=2, out=x.copy()).sum()\n"
        "swdft.filter(x, 4, ('gain', x[0, :4])) + swdft.filter(x, 4, lambda s: s.fill(0))\n"
        "swdft.filter(x, 4, 0.5)\n"
        "swdft.transform(x, 4, hops=2)\n"
        "swdft.features(x, 4, 'power').sum()\n"
        "swdft.filter(x, 4, swdft.Rule('goldstein', alpha=x), missing='zero', min_coverage=0.7)\n"
        "swdft.Stream(4, rule=('denoise', 1)).push(x[0]).sum() + swdft.coherence(x, x, 4, hop=2)\n"
        "swdft.correlation(x, x, 4, [0, 0.2], include_dc=True, refine=True)\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.findall(r"^user.py:(\d+): error", report, re.M) == ["11", "12", "13", "16"], report


@pytest.mark.parametrize("page", ["python.md", "xarray.md"])
def test_the_manuals_code_runs(page):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.S | re.M)
    assert blocks
    exec("".join(blocks), {})
