id: variable_commexam_chain
label: Chain
category: '[CommExam]/Modem'
flags: [show_id, python]

parameters:
- id: text
  label: Stages
  dtype: string
  default: 1/2 | interleave | qpsk

value: ${ __import__('gnuradio.commexam.blocks._companion', fromlist=['chain']).chain(text) }

asserts:
- ${ __import__('gnuradio.commexam.blocks._companion', fromlist=['check_chain']).check_chain(text) }

templates:
  imports: from gnuradio import commexam
  var_make: |-
    self.${id} = ${id} = commexam.Chain.named(${text})
  callbacks:
  - |-
    self.set_${id}(commexam.Chain.named(${text})
    )

documentation: |-
  One description of a link, for Chain Encoder and Chain Decoder, or as the mode of Packet
  Transmitter and Packet Receiver.

  Parameters:
    Stages: any codes, one modulation and any waveforms, between bars, as for `commexam ber`:
      rs-ccsds | 1/2 | bpsk, or conv(7,5):decoder=mine.py:viterbi | qpsk | ofdm. FILE.py:NAME is
      your own class or function. The file may lie beside the flowgraph, and Companion runs it.

file_format: 1
