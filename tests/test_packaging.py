"""What the installed package carries and requires."""

import re
import subprocess
import sys
import sysconfig
import tomllib
from importlib.metadata import requires
from pathlib import Path

import pytest
from packaging.tags import parse_tag

import ksubsetsum as kss

ROOT = Path(__file__).parent.parent
FFT = kss.build_info()["fft"]


def required():
    """The names of the packages that installing it brings, without extras."""
    return {re.match(r"[\w-]+", line)[0] for line in requires("ksubsetsum") if "extra ==" not in line}


def test_it_carries_the_notice_of_pybind11():
    notice = Path(kss._core.__file__).with_name("LICENSE.pybind11").read_text("utf-8")
    assert "Wenzel Jakob" in notice
    assert "Redistributions in binary form must reproduce" in notice


def test_it_requires_pyfftw_only_in_place_of_fftw():
    assert required() - {"numpy", "xlsxwriter"} in ([set(), {"pyfftw"}] if FFT == "pyfftw" else [set()])


def output_of(code):
    finished = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    return finished.stdout + finished.stderr


def test_it_transforms_without_pyfftw_and_says_how():
    code = """
import sys
sys.modules["pyfftw"] = None  # Importing it now fails.
import ksubsetsum as kss
print(kss.sumset([True] * 100, [True] * 30_000, method="fft").sum(), kss.build_info()["fft"])
"""
    assert output_of(code).split() == ["30099", "fftw" if FFT == "fftw" else "numpy"]


def test_a_missing_dll_is_named():
    code = """
import sys
class NoDll:
    def find_spec(self, name, *_):
        if name == "ksubsetsum._core":
            raise ImportError("DLL load failed while importing _core: The specified module could not be found.")
sys.meta_path.insert(0, NoDll())
import ksubsetsum
"""
    assert "needs msvcp140.dll, from the Microsoft Visual C++ Redistributable" in output_of(code)


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs a free-threaded Python")
def test_it_leaves_the_gil_off():
    assert output_of("import sys, ksubsetsum as kss; kss.build_info(); print(sys._is_gil_enabled())") == "False\n"


@pytest.mark.parametrize(
    ("state", "fftw", "found", "tag", "needed"),
    [
        ("wheel", "ON", True, "cp314-cp314-win_amd64", False),
        ("wheel", "OFF", True, "cp314-cp314-win_amd64", True),
        ("wheel", "AUTO", True, "cp314-cp314-manylinux_2_17_x86_64", False),
        ("metadata_wheel", "AUTO", False, "cp314-cp314-manylinux_2_17_x86_64", True),
        ("sdist", "AUTO", False, "cp314-cp314-manylinux_2_17_x86_64", False),
        ("wheel", "AUTO", False, "cp315-cp315-manylinux_2_17_x86_64", False),
        ("wheel", "AUTO", False, "cp314-cp314t-manylinux_2_17_x86_64", False),
        ("wheel", "OFF", False, "cp314-cp314-macosx_13_0_arm64", False),
        ("wheel", "AUTO", False, "cp314-cp314-musllinux_1_2_x86_64", False),
    ],
)
def test_a_build_asks_for_pyfftw_only_if_it_needs_it_and_can_have_it(monkeypatch, state, fftw, found, tag, needed):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    import wheel_metadata

    monkeypatch.setattr(wheel_metadata, "finds_fftw", lambda: found)
    monkeypatch.setattr(wheel_metadata, "sys_tags", lambda: parse_tag(tag))
    (settings,) = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["dynamic-metadata"]
    provider = wheel_metadata.Requirements()
    provider.build_state(state)
    names = [line.split(">")[0] for line in provider.dynamic_metadata(settings | {"fftw": fftw}, {})["dependencies"]]
    assert names == ["numpy", "xlsxwriter"] + ["pyfftw"] * needed
