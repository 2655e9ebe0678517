"""A model and gains from a log. The models and the search are those of `midge.control`."""
