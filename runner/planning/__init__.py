"""From a request to a plan: instances are read, and problems and algorithms are built."""
