"""From the portable package's source to what costs a board the least heap."""
