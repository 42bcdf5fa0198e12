# Written by tools/describe.py from blocks/tcm.py.
id: commexam_tcm_encoder
label: TCM Encoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.TcmCode.ungerboeck('8psk', states=8)
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.tcm_encoder(
        code=${code},
    )
  callbacks:
  - set_code(${code})
documentation: |-
  Trellis-coded modulation: sends one constellation point for each word of message bits,
  starting in state 0. A partial last word is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: symbols.

  Parameters:
    Code: a TCM Code variable. It can change while the graph runs.
file_format: 1
