"""Compares the `haltline` binary with a second, literal implementation of its rules, on random scenarios.

A change to a rule needs the same change in `reference/`. The response and the prediction are off. Invalid frames,
messages and evidence are not compared.
"""
