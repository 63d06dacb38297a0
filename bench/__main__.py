"""Runs the benchmarks and prints Markdown. A wrong result ends the run with an error."""

import argparse
import importlib
import os
import platform

import ksubsetsum as kss

SECTIONS = (
    "peers",
    "wide",
    "everyday",
    "threads",
    "pack",
    "rules",
    "reconcile",
    "evidence",
    "siblings",
    "extremes",
    "files",
    "fft",
    "scaling",
    "growth",
    "auto",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)}; by default all")
    sections = parser.parse_args().sections or SECTIONS
    if unknown := set(sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)!r}; choose from {', '.join(SECTIONS)}")
    try:
        modules = {section: importlib.import_module(f"bench.{section}") for section in sections}
    except ModuleNotFoundError as error:
        parser.error(f"{error.name} is missing; install the extra with: pip install '.[bench]'")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {kss.build_info()}\n")
    for section, module in modules.items():
        print(f"## {section}\n\n{module.__doc__}\n", flush=True)
        module.run()


if __name__ == "__main__":
    main()
