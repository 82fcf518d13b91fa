"""Seeded random scenarios that reach every rule and every parameter."""
