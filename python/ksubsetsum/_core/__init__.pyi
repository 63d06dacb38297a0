"""The compiled core."""

from . import sumsets as sumsets
from . import tables as tables
