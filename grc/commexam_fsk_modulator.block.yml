# Written by tools/describe.py from blocks/cpm.py.
id: commexam_fsk_modulator
label: FSK Modulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: fsk
  label: FSK
  dtype: raw
  default: commexam.Fsk(4)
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
    commexam.fsk_modulator(
        fsk=${fsk},
    )
  callbacks:
  - set_fsk(${fsk})
documentation: |-
  Sends each symbol as one of M orthogonal tones.

  A partial last symbol is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: samples of magnitude 1, sps for each symbol.

  Parameters:
    FSK: an Orthogonal FSK variable. It can change while the graph runs.
file_format: 1
