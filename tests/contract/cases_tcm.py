from gnuradio import commexam as cx

from support.contract import Case, whole

PSK = cx.TcmCode.ungerboeck("8psk", states=8)
QAM = cx.TcmCode.ungerboeck("16qam", states=8)

CASES = [
    Case("tcm_encoder", lambda: cx.tcm_encoder(QAM), whole(3)),
    Case("tcm_decoder", lambda: cx.tcm_decoder(PSK), whole(1, 2)),
    Case("tcm_decoder subsets", lambda: cx.tcm_decoder(QAM), whole(1, 3)),
]
