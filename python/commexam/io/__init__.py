"""Where samples come from and go to, and files sent in frames."""
