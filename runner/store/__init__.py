"""The output folder: Parquet parts, failures and the manifest."""
