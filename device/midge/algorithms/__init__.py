"""One module for each algorithm that a user can name. What they share is in `stages`.

An algorithm's `setup(s, make)` adds its fields to the state and returns two functions:
`propose(s)` writes the next trial into `s.trial`, and `accept(s, cost)` takes its cost, which is
finite or INF. The first trial is already in place, so a run begins with `accept`.

The host compiles both functions and all that they call, so they keep to a subset of Python:
docs/architecture.md has it. `midge algorithms` shows each module's first paragraph.
"""
