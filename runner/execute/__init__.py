"""Turning the missing runs of a plan into rows: batches, executors and the driver."""
