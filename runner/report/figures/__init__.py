"""The plots of a report, as standalone SVG."""
