"""From a name to an instance: files, the catalogue, downloads and generators."""
