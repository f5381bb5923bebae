"""A falling-ball viscometer that works from video."""
