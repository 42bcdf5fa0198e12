# Written by tools/describe.py from blocks/reed_solomon.py.
id: commexam_rs_encoder
label: Reed-Solomon Encoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.ReedSolomonCode(255, 223)
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('code') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.rs_encoder(
        code=${code},
    )
  callbacks:
  - warn_fixed('code', ${code})
documentation: |-
  Appends n - k parity symbols to each k message symbols.

  With interleaving, the parity of a frame's words follows all their messages. A partial
  last frame is completed with zeros.

  Input: symbols, one per byte. For a code of 8-bit symbols those are packed bytes, not
    bits.
  Output: code symbols.

  Parameters:
    Code: a Reed-Solomon Code variable.
file_format: 1
