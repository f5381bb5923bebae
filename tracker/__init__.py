"""A recording or a table in, positions against true time out."""
