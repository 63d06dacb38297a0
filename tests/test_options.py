"""The shared options: their checks, their defaults, limits, progress and Ctrl-C."""

import math
import pickle
import random
import signal
import threading
from decimal import Decimal

import pytest

import ksubsetsum as kss
from ksubsetsum import _machine, _options
from oracle import METHODS, TABLE_METHODS


def unprovable_values():
    rng = random.Random(1)
    return [rng.getrandbits(54) for _ in range(120)]


def long_call(method, **options):
    """Runs for far longer than any test waits."""
    if method not in TABLE_METHODS:
        return kss.partition(unprovable_values(), 7, method=method, **options)
    rng = random.Random(1)
    values = [3 * rng.randrange(1, 700) for _ in range(3000)] + [1]
    return kss.solve(values, [3002, 3005], max_size=15, method=method, **options)


@pytest.mark.parametrize(
    ("name", "bad", "error"),
    [
        ("method", "fastest", ValueError),
        ("method", None, ValueError),
        ("time_limit", -1, ValueError),
        ("time_limit", math.nan, ValueError),
        ("time_limit", "1", TypeError),
        ("memory_limit", 0, ValueError),
        ("memory_limit", "1GB", TypeError),
        ("threads", 0, ValueError),
        ("threads", 1.5, TypeError),
        ("seed", None, TypeError),
        ("delta", 0, ValueError),
        ("delta", 1, ValueError),
        ("decimals", 1.5, TypeError),
        ("decimals", 10**9, ValueError),
        ("progress", "yes", TypeError),
        ("sizes", -1, ValueError),
        ("sizes", [1], ValueError),
        ("min_size", [1, 1.5], TypeError),
        ("max_size", True, TypeError),
        ("timelimit", 1, TypeError),
    ],
)
def test_a_bad_option_is_named(name, bad, error):
    with pytest.raises(error, match=name):
        kss.solve([1, 2], [1, 2], **{name: bad})


def test_extreme_options_are_fine():
    options = {"time_limit": 10**400, "memory_limit": math.inf, "threads": 10**9, "seed": -(10**30), "delta": 1e-300}
    assert kss.solve([1, 2], [1, 2], **options).groups == ((1,), (2,))


@pytest.mark.parametrize(
    "files",
    [
        {
            "proc/self/cgroup": "0::/pod/box\n",
            "sys/fs/cgroup/pod/box/memory.max": "max\n",
            "sys/fs/cgroup/pod/memory.max": "64000000\n",
            "sys/fs/cgroup/pod/box/cpu.max": "250000 100000\n",
            "sys/fs/cgroup/pod/cpu.max": "max 100000\n",
        },
        {
            "proc/self/cgroup": "4:memory:/not/mounted\n2:cpu,cpuacct:/box\n0::/\n",
            "sys/fs/cgroup/memory/memory.limit_in_bytes": "64000000\n",
            "sys/fs/cgroup/cpu/box/cpu.cfs_quota_us": "250000\n",
            "sys/fs/cgroup/cpu/box/cpu.cfs_period_us": "100000\n",
            "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n",
            "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
        },
    ],
    ids=["version 2", "version 1"],
)
def test_a_containers_limits_are_found(files, tmp_path, monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 64)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert _machine._granted_memory(f"{tmp_path}/") == 64_000_000
    assert _machine._granted_cores(f"{tmp_path}/") == 3
    assert _machine._granted_cores(f"{tmp_path}/elsewhere/") == 64


def test_the_default_memory_is_half_of_a_resource_limit(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (10**8 if kind == resource.RLIMIT_AS else -1, -1))
    assert _options.settings().memory == 5 * 10**7


@pytest.mark.parametrize("method", TABLE_METHODS)
def test_a_table_that_cannot_fit_is_refused(method):
    with pytest.raises(kss.TableTooLarge, match=r'needs .*memory_limit is 1 kB.*method="auto"') as caught:
        long_call(method, memory_limit=1000)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, MemoryError)
    assert (str(error), error.limit) == (str(caught.value), 1000)
    assert error.needed > 1000


@pytest.mark.parametrize("method", TABLE_METHODS)
def test_out_of_time_with_nothing_is_unknown(method):
    result = long_call(method, time_limit=0)
    assert (result.status, bool(result)) == ("unknown", False)


def test_out_of_time_gives_the_best_so_far_and_reports_progress_in_the_callers_units():
    values = [Decimal(value) / 100 for value in unprovable_values()]
    reports = []
    result = kss.partition(values, 7, time_limit=0.15, progress=lambda *report: reports.append(report))
    assert result.status == "feasible"
    assert sum(values) / 7 <= result.bound < result.objective == max(result.sums)
    seconds, best, bound, shares = zip(*reports, strict=True)
    assert list(seconds) == sorted(seconds)
    assert (best[-1], bound[-1]) == (result.objective, result.bound)
    assert all(0 <= share <= 1 for share in shares)


def test_the_bar_is_drawn_on_stderr_and_erased(capsys):
    kss.partition([1.5, 2.5, 3], 2, progress=True)
    out, err = capsys.readouterr()
    *_, bar, blank, rest = err.split("\r")
    assert bar.startswith("[##########] 100%")
    assert bar.endswith("best 4.0  bound 4.0")
    assert (out, blank, rest) == ("", " " * len(bar), "")


@pytest.mark.parametrize("method", METHODS)
def test_an_exception_from_the_progress_callable_ends_the_call(method):
    def give_up(seconds, best, bound, share):
        raise LookupError(share)

    with pytest.raises(LookupError) as caught:
        long_call(method, progress=give_up)
    assert caught.value.args[0] < 1


@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_arrives(method):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.03, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):  # noqa: PT012 - the signal may come before the call starts
            timer.start()
            long_call(method)
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, previous)
    assert kss.solve([1, 2], 3, method=method)
