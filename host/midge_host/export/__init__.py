"""`midge export`: one algorithm as one small module."""
