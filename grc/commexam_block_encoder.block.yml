# Written by tools/describe.py from blocks/block_codes.py.
id: commexam_block_encoder
label: Block Encoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.BlockCode.hamming(3)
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
    commexam.block_encoder(
        code=${code},
    )
  callbacks:
  - warn_fixed('code', ${code})
documentation: |-
  Turns each k message bits into a codeword of n bits, c = m G.

  A partial last message is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: code bits.

  Parameters:
    Code: a Block Code variable.
file_format: 1
