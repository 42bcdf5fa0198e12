"""What is in a recording, with no mode given: the measurements of `commexam inspect`."""
