from gnuradio import commexam as cx

from support import noise
from support.contract import Case, whole

CASES = [
    Case("pcm_encoder", lambda: cx.pcm_encoder(cx.Quantizer.mu_law(6), 8), whole(1, 8)),
    Case("pcm_decoder", lambda: cx.pcm_decoder(cx.Quantizer.a_law(5)), whole(5, 1)),
    Case("alamouti_encoder", cx.alamouti_encoder, whole(2, 2)),
    Case(
        "alamouti_combiner",
        lambda: cx.alamouti_combiner([1, 0.5j]),
        whole(2, 2),
        setters={"set_gains": lambda rng: [noise(rng, 2)]},
    ),
]
