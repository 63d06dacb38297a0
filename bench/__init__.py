"""The benchmarks of the Python package. Run `python -m bench --help` from the root of the repository."""
