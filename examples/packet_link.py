#!/usr/bin/env python3
"""Three messages cross a channel with multipath and offsets, as PDUs."""

import pmt
from gnuradio import blocks, commexam, gr

MESSAGES = [b"The first frame,", b"the second,", b"and the last."]

if __name__ == "__main__":
    graph, store = gr.top_block(), blocks.message_debug()
    receiver = commexam.packet_receiver("16qam-1/2")
    graph.connect(
        commexam.packet_transmitter("16qam-1/2", packets=MESSAGES),
        commexam.channel_model(0.02, taps=[1, 0, 0.3j], frequency_offset=0.02, clock_ppm=50),
        receiver,
    )
    graph.msg_connect(receiver, "pdus", store, "store")
    commexam.run(graph)
    for index in range(store.num_messages()):
        report, payload = pmt.to_python(store.get_message(index))
        print(f"SNR {report['snr_db']:.1f} dB: {bytes(payload).decode()}")
