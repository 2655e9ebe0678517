"""The width of this build's floats."""

from array import array

# Not 1.0 + 1e-10 > 1.0: mpy-cross folds that to text, which some firmware parses above 1.
REAL = "d" if array("f", [0.1])[0] != 0.1 else "f"
