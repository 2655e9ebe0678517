"""Benchmarks: algorithms x functions x dimensions x runs, stored in a folder, with statistics.

`runner.run_benchmark` is the way in from Python. See docs/benchmarks.md.
"""
