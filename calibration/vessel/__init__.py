"""In: a backdrop, and the ball's path. Out: the vessel's `edges`, `bands` and `rings`.

The `network` looks at a `strip` of the picture and says where the vessel ends.
"""

from .edges import snap_edges

__all__ = ["snap_edges"]
