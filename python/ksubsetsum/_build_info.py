"""What this installation was built with."""

from typing import TypedDict

from . import _core


class BuildInfo(TypedDict):
    version: str
    fft: str
    instruction_set: str
    instruction_sets: tuple[str, ...]
    compiler: str


def build_info() -> BuildInfo:
    """Describe this installation, as a dict.

    - `version`: that of the package.
    - `fft`: "fftw" if FFTW is linked in, or "pyfftw" if it is called through pyFFTW.
    - `instruction_set`: the table kernels in use: "portable", "avx2" or "avx512". The environment variable
      KSUBSETSUM_ISA forces one.
    - `instruction_sets`: those that this machine can run, narrowest first.
    - `compiler`: the one that built the core.
    """
    return _core.sumsets.build_info()
