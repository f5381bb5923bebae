"""Speed and accuracy, measured on simulated recordings."""
