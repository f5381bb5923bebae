"""Quantities, errors, findings and the records that pass between the stages."""
