"""Guards a Gymnasium environment. It needs the package `gymnasium`."""

from ._adapter import Adapter
from ._highway import HighwayAdapter
from ._shield import Shield

__all__ = ["Adapter", "HighwayAdapter", "Shield"]
