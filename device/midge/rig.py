"""For the user's trial: call `keep_alive()` in its loops."""

from .runs.guard import keep_alive

__all__ = ("keep_alive",)
