"""The memory and cores that this process may use, inside a container or not."""

import functools
import math
import os
import re
import sys
from collections.abc import Iterator

_ASSUMED_MEMORY = 4 << 30  # where the system does not tell
_MAPPED_PAGES, _DATA_PAGES = 0, 5  # columns of /proc/self/statm

if sys.platform == "win32":

    def _physical_memory() -> int:
        import ctypes

        kilobytes = ctypes.c_ulonglong()
        known = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024 if known else _ASSUMED_MEMORY

    def usable_memory() -> int:
        return _granted_memory()

else:
    import resource

    def _physical_memory() -> int:
        try:
            return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        except ValueError, OSError:
            return _ASSUMED_MEMORY

    def usable_memory() -> int:
        usable = _granted_memory()
        for kind, column in ((resource.RLIMIT_AS, _MAPPED_PAGES), (resource.RLIMIT_DATA, _DATA_PAGES)):
            limit = resource.getrlimit(kind)[0]
            if limit > 0:
                usable = min(usable, max(limit - _bytes_in_use(column), 0))
        return usable

    def _bytes_in_use(column: int) -> int:
        """Libraries map gigabytes that they never touch, and all of it counts towards these limits."""
        pages = _numbers_in("/proc/self/statm")
        return pages[column] * resource.getpagesize() if pages else 0


def usable_cores() -> int:
    if sys.platform == "linux":
        return min(len(os.sched_getaffinity(0)), _granted_cores())
    return _granted_cores()


@functools.cache
def _granted_memory(root: str = "/") -> int:
    limits = [_physical_memory()]
    for folder in _cgroup_folders("memory", root):
        for name in ("max", "high", "limit_in_bytes"):  # Past memory.high a process is not killed, but all but halted.
            limits += _numbers_in(f"{folder}/memory.{name}")
        # In version 1 this also covers the ancestors that a container cannot see.
        limits += map(int, re.findall(r"hierarchical_memory_limit (\d+)", _text_of(f"{folder}/memory.stat")))
    return min(limits)


@functools.cache
def _granted_cores(root: str = "/") -> int:
    limits = [os.cpu_count() or 1]
    for folder in _cgroup_folders("cpu", root):
        version_1 = _numbers_in(f"{folder}/cpu.cfs_quota_us") + _numbers_in(f"{folder}/cpu.cfs_period_us")
        match _numbers_in(f"{folder}/cpu.max") or version_1:
            case [quota, period] if quota > 0 and period > 0:
                limits.append(math.ceil(quota / period))
    return min(limits)


def _cgroup_folders(controller: str, root: str) -> Iterator[str]:
    """This process's control group and its ancestors, in version 1 and 2: a limit on any of them binds."""
    for line in _text_of(f"{root}proc/self/cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            steps = [step for step in path.split("/") if step]
            mount = f"{root}sys/fs/cgroup/{controller if controllers else ''}"
            # A container may have its own group mounted as the root, while the path still starts at the host's.
            while steps and not os.path.isdir(os.path.join(mount, steps[0])):
                del steps[0]
            yield from (os.path.join(mount, *steps[:depth]) for depth in range(len(steps), -1, -1))


def _numbers_in(path: str) -> list[int]:
    """The words "max" and "-1", which mean no limit, are left out."""
    return [int(word) for word in _text_of(path).split() if word.isdecimal()]


def _text_of(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
