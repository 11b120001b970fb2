"""Checking stored runs against themselves, the oracles and a replay."""
