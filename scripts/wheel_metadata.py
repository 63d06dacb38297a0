"""Gives scikit-build-core the package's requirements, from `[[tool.dynamic-metadata]]` in pyproject.toml.

They are fixed before CMake looks for FFTW. So pyFFTW is left out only under fftw=ON, which links FFTW or fails.
"""

from collections.abc import Mapping
from typing import Any


def dynamic_metadata(settings: Mapping[str, Any], _project: Mapping[str, Any]) -> dict[str, list[str]]:
    fftw = settings["fftw"]
    if fftw not in ("AUTO", "ON", "OFF"):
        raise SystemExit(f"ksubsetsum.fftw must be AUTO, ON or OFF, not {fftw!r}")
    return {"dependencies": settings["always"] + ([] if fftw == "ON" else settings["unless-linked"])}


def dynamic_wheel(_settings: Mapping[str, Any]) -> dict[str, bool]:
    """Have the sdist say that a wheel's requirements may differ from its own."""
    return {"dependencies": True}
