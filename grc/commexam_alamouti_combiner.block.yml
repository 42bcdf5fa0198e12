# Written by tools/describe.py from blocks/antennas.py.
id: commexam_alamouti_combiner
label: Alamouti Combiner
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: gains
  label: Gains
  dtype: raw
  default: '[1, 1j]'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.alamouti_combiner(
        gains=${gains},
    )
  callbacks:
  - set_gains(${gains})
documentation: |-
  Gives the symbols of Alamouti Encoder, from one receive antenna and the known gains.

  Their noise variance is that of the input, over the mean of the two power gains.

  Input: samples, from the start of a pair on.
  Output: symbols.

  Parameters:
    Gains: the two complex gains from the transmit antennas. It can change while the graph
      runs.
file_format: 1
