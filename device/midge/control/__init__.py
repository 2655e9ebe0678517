"""Tuning a loop from its response: experiments, a model fitted to them, and gains for it.

Inside, time is in periods. A level is 0 at the start and 1 at the setpoint. A drive is 0 at rest
and 1 at the far end of the output's range, and a positive one raises the level.
"""
