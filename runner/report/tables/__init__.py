"""The tables of a report, as text that HTML and LaTeX lay out."""
