"""The simulators. Each is a `base.Model`."""
