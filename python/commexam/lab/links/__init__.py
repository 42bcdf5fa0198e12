"""Simulated links, each with its theory. They are built in layers:

`coded` and `modem` count errors; a `carriers.Carrier` takes code bits across; a `paths.Path` takes
symbols across; the `medium.Medium` is the channel. `build` puts them together.
"""
