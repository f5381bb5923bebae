"""Videos, folders of frames and still pictures, decoded upright and timed."""
