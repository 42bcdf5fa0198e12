"""Files for a student to fill in. `commexam check --starter KIND` writes a copy."""
