# Written by tools/describe.py from blocks/antennas.py.
id: commexam_alamouti_encoder
label: Alamouti Encoder
category: '[CommExam]/Modulation'
flags: [python]
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
  label: ant1
- domain: stream
  dtype: complex
  label: ant2
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.alamouti_encoder(
    )
  callbacks: []
documentation: |-
  Sends each pair of symbols (a, b) from two antennas, and then (-b*, a*).

  Each antenna sends half of the power. An odd last symbol is paired with 0.

  Input: symbols.
  Outputs: the samples of each antenna.
file_format: 1
