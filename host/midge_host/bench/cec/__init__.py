"""CEC 2005, 2008 and 2010 in numba. Only their shifts and rotations come from other packages."""
