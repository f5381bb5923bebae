"""Viscometers other than the absolute falling ball."""
