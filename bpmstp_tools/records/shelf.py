"""The former name of SpillStore, which bpm-show still imports."""

from .spill import SpillStore as Shelf

__all__ = ["Shelf"]
