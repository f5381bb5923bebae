"""A picture of a ruler in, metres along the fall out."""
