"""The board's end of the serial protocol. See docs/protocol.md."""
