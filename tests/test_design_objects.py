import pytest
from gnuradio import commexam as cx

CAPTIONS = {
    "(23,12)": cx.BlockCode.golay,
    "16 points": lambda: cx.Constellation.named("16qam"),
    "rate 1/2, 64 states": lambda: cx.ConvolutionalCode("171 133"),
    "2-ary, h=1/2": lambda: cx.Cpm.msk(4),
    "6 bits": lambda: cx.DmtLoading([0, 2, 4, 0], [0, 1, 1, 0]),
    "5 taps": lambda: cx.Equalizer.zero_forcing([1, 0.5], 5),
    "4 tones": lambda: cx.Fsk(4, 8),
    "6 items": lambda: cx.Interleaver.block(2, 3),
    "64 + 16": cx.OfdmProfile,
    "3 levels": lambda: cx.PartialResponse([1, 1]),
    "4 taps": lambda: cx.Pulse.rectangular(4),
    "Scrambler": cx.Scrambler,
    "31 chips": lambda: cx.SpreadingCode.m_sequence(5),
    "8 states": lambda: cx.TcmCode.ungerboeck("8psk", states=8),
    "4 states": lambda: cx.ConvolutionalCode("7 5").trellis,
    "turbo, 40 bits": lambda: cx.TurboCode.lte(40),
}


@pytest.mark.parametrize(("caption", "make"), CAPTIONS.items())
def test_a_design_is_an_immutable_value_with_a_short_caption(caption, make):
    assert str(make()) == caption
    assert len({make(), make()}) == 1
    with pytest.raises(AttributeError, match="cannot be changed"):
        make().anything = 1
