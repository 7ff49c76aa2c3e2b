"""Make, draw and read patterns."""

from spinlab.patterns._random import random

__all__ = ["random"]
