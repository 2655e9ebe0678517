"""`midge check`: the device checks, for the owner of a real board."""
