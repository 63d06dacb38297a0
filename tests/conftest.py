import os

from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "agg")

# `pytest --hypothesis-profile thorough` tries many more examples, and new ones each time.
settings.register_profile(
    "quick", max_examples=15, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=1000, derandomize=False)
settings.load_profile("quick")
