# Written by tools/describe.py from blocks/cpm.py.
id: commexam_cpfsk_modulator
label: CPFSK Modulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: sps
  label: Samples per symbol
  dtype: int
  default: '4'
- id: index
  label: Modulation index
  dtype: real
  default: '0.5'
- id: order
  label: Order
  dtype: int
  default: '2'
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
    commexam.cpfsk_modulator(
        sps=${sps},
        index=${index},
        order=${order},
    )
  callbacks:
  - set_index(${index})
  - set_order(${order})
  - set_sps(${sps})
documentation: |-
  Sends bits by continuous-phase FSK.

  The phase is continuous and does not drift. The block has no delay.

  Input: bits, one per byte, 0 or 1.
  Output: samples of magnitude 1, sps for each symbol.

  Parameters:
    Samples per symbol: 2 to 1024, and more than the index times (order - 1). It can
      change while the graph runs.
    Modulation index: h, the tone spacing in symbol rates; 0.5 is MSK. It can change while
      the graph runs.
    Order: the number of tones: 2, 4, 8 or 16, with Gray labels. It can change while the
      graph runs.
file_format: 1
