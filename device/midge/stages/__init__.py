"""The parts that algorithms are built from. None of them is an algorithm by itself."""
