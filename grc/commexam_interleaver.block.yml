# Written by tools/describe.py from blocks/coding.py.
id: commexam_interleaver
label: Interleaver
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: order
  label: Order
  dtype: raw
  default: commexam.Interleaver.block(8, 16)
- id: items
  label: Items
  dtype: enum
  default: bits
  options: [bits, soft, symbols]
  option_labels: [Bits, LLRs, Symbols]
  option_attributes:
    item: [byte, float, complex]
inputs:
- domain: stream
  dtype: ${ items.item }
outputs:
- domain: stream
  dtype: ${ items.item }
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.interleaver(
        order=${order},
        items='${items}',
    )
  callbacks:
  - set_order(${order})
documentation: |-
  Reorders each frame, so that a burst of errors is spread out.

  A partial last frame is completed with zeros. Tags keep their place in the stream.

  Input: bits, LLRs or symbols.
  Output: the same items, reordered.

  Parameters:
    Order: an Interleaver Order variable. It can change while the graph runs.
    Items: what the stream carries.
file_format: 1
