"""What the installed package carries and requires."""

import os
import re
import subprocess
import sys
from importlib.metadata import files, requires

import pytest

import ksubsetsum as kss

LINKED = kss.build_info()["fft"] == "fftw"


def required():
    """The names of the packages that installing it brings, without extras."""
    return {re.match(r"[\w-]+", line)[0] for line in requires("ksubsetsum") if "extra ==" not in line}


def test_it_carries_the_notice_of_pybind11():
    notices = [file.read_text() for file in files("ksubsetsum") if file.name == "LICENSE.pybind11"]
    assert len(notices) == 1
    assert "Wenzel Jakob" in notices[0]
    assert "Redistributions in binary form must reproduce" in notices[0]


@pytest.mark.skipif(LINKED, reason="FFTW is linked")
def test_without_fftw_it_requires_pyfftw():
    assert required() == {"numpy", "pyfftw"}


@pytest.mark.skipif(os.environ.get("KSS_FFTW") != "ON", reason="only for a build made with KSS_FFTW=ON")
def test_a_build_that_insists_on_fftw_requires_only_numpy():
    assert LINKED
    assert required() == {"numpy"}


@pytest.mark.skipif(not LINKED, reason="FFTW is not linked")
def test_with_fftw_linked_it_transforms_without_pyfftw():
    code = """
import sys
sys.modules["pyfftw"] = None  # Importing it now fails.
import ksubsetsum as kss
assert kss.sumset([True] * 100, [True] * 30_000, method="fft").all()
"""
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)
