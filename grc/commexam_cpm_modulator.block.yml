# Written by tools/describe.py from blocks/cpm.py.
id: commexam_cpm_modulator
label: CPM Modulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: cpm
  label: CPM
  dtype: raw
  default: commexam.Cpm.gmsk(4)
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
    commexam.cpm_modulator(
        cpm=${cpm},
    )
  callbacks:
  - set_cpm(${cpm})
documentation: |-
  Sends bits by any continuous-phase modulation.

  The phase is continuous and does not drift. The block has no delay.

  Input: bits, one per byte, 0 or 1.
  Output: samples of magnitude 1, sps for each symbol.

  Parameters:
    CPM: a CPM variable. It can change while the graph runs.
file_format: 1
