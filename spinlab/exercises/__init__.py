"""The coding exercises of the lessons, one module a lesson. Use `spinlab.check`."""
