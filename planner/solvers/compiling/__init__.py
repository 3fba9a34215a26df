"""How the numba kernels are compiled and cached."""
