"""Positions in, terminal velocity, viscosity and budget out."""
