"""From arguments or a snapshot to an optimizer. A board unloads all of this afterwards."""
