"""The comparison with the tables that the COMPSET paper publishes."""
