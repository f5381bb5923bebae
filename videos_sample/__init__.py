"""Small simulated recordings and their setups."""
