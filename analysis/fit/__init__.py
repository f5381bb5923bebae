"""The terminal velocity of one fall."""
