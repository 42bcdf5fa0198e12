# Written by tools/describe.py from blocks/coding.py.
id: commexam_scrambler
label: Additive Scrambler
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: sequence
  label: Sequence
  dtype: raw
  default: commexam.Scrambler()
- id: items
  label: Items
  dtype: enum
  default: bits
  options: [bits, soft]
  option_labels: [Bits, LLRs]
  option_attributes:
    item: [byte, float]
inputs:
- domain: stream
  dtype: ${ items.item }
outputs:
- domain: stream
  dtype: ${ items.item }
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('sequence') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.scrambler(
        sequence=${sequence},
        items='${items}',
    )
  callbacks:
  - warn_fixed('sequence', ${sequence})
documentation: |-
  XORs bits with a shift-register sequence, or flips the signs of LLRs.

  The same block descrambles.

  Input: bits or LLRs.
  Output: the same, scrambled.

  Parameters:
    Sequence: a Scrambler Sequence variable.
    Items: what the stream carries.
file_format: 1
