"""The compiled core."""

from . import tables as tables
