"""Measurements that work on the models: means with errors, scans, disorder averages."""
