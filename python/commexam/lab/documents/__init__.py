"""Documents: one description in `parts`, written as Markdown, LaTeX or, through Typst, PDF."""
