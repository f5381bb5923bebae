"""Positions that another program tracked."""
