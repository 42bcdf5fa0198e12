"""What a sweep runs: a `Link`, which counts the errors of frames across a `Medium`.

`simulated` does that for any chain, and `modem` for a packet modem with its own synchronisation.
`prediction` gives the theory of a chain.
"""
