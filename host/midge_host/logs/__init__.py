"""Logs of a rig as people save them: from a file to a time, an output and a reading."""
