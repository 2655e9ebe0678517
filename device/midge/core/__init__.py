"""What every optimizer is made of: its state, bounds, gate, generator and snapshot."""
