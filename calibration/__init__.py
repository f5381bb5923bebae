"""A picture of a ruler in, metres along the fall out."""

from .doubts import scale_doubts
from .fall import to_fall
from .scale import read_scale

__all__ = ["read_scale", "scale_doubts", "to_fall"]
