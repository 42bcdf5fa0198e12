"""A file sent in frames, each of which stands alone. docs/frame-format.md describes them."""
