"""The numba loops behind the models: arrays in, arrays out, no checks. Internal."""
