"""The drag on a ball in a tube, over Stokes' drag."""
