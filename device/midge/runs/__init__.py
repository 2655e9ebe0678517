"""Trials on a rig: what each is for, how it is guarded, and how a run outlasts a power cut."""
