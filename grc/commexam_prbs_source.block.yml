# Written by tools/describe.py from blocks/measurement.py.
id: commexam_prbs_source
label: PRBS Source
category: '[CommExam]/Measurement'
flags: [python]
parameters:
- id: degree
  label: Degree
  dtype: int
  default: '15'
- id: bits
  label: Bits
  dtype: int
  default: '0'
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('degree', 'bits') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.prbs_source(
        degree=${degree},
        bits=${bits},
    )
  callbacks:
  - warn_fixed('degree', ${degree})
  - warn_fixed('bits', ${bits})
documentation: |-
  A pseudo-random bit sequence (PRBS), as a test pattern for PRBS Error Rate.

  Output: bits, one per byte, as fast as they are taken.

  Parameters:
    Degree: 7 to 16, 23 or 31. The pattern repeats after 2^degree - 1 bits.
    Bits: the stream ends after this many; with 0 it never ends.
file_format: 1
