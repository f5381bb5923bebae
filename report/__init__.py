"""A result in, figures and documents out."""
