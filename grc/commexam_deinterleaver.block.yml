# Written by tools/describe.py from blocks/coding.py.
id: commexam_deinterleaver
label: Deinterleaver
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
    commexam.deinterleaver(
        order=${order},
        items='${items}',
    )
  callbacks:
  - set_order(${order})
documentation: |-
  Undoes Interleaver with the same order.

  A partial last frame is completed with zeros.

  Input: bits, LLRs or symbols.
  Output: the same items in their first order.

  Parameters:
    Order: an Interleaver Order variable. It can change while the graph runs.
    Items: what the stream carries.
file_format: 1
