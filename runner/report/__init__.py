"""Tables of statistics in; terminal text, HTML, LaTeX, figures and exports out."""
