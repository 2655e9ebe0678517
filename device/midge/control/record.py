"""The drives and the levels that followed them, in a fixed amount of memory."""

from array import array

ONE = 8192  # a drive or a level of 1, as stored
CAPACITY = 144


class Record:
    """Each entry is the mean of `stride` periods. `start` is the level before the first."""

    def __init__(self, stride: int, capacity: int = CAPACITY) -> None:
        self.stride = stride
        self.start = 0.0
        self.warm = False  # whether the rig was driven shortly before
        self.drives = array("h", bytes(2 * capacity))
        self.levels = array("h", bytes(2 * capacity))
        self.length = 0
        self._periods = self._drive = self._level = 0

    def add(self, drive: int, level: int) -> bool:
        """Take one period, in units of ONE. Return False if there is no room for it."""
        at = self.length
        if at == len(self.drives):
            return False
        self._drive += drive
        self._level += level
        self._periods += 1
        if self._periods == self.stride:
            half = self.stride // 2
            self.drives[at] = (self._drive + half) // self.stride
            self.levels[at] = (self._level + half) // self.stride
            self.length += 1
            self._periods = self._drive = self._level = 0
        return True
