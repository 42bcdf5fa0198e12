# Written by tools/describe.py from blocks/dmt.py.
id: commexam_dmt_modulator
label: DMT Modulator
category: '[CommExam]/Multicarrier'
flags: [python]
parameters:
- id: loading
  label: Loading
  dtype: raw
  default: commexam.DmtLoading([2] * 31)
- id: cp_len
  label: Prefix length
  dtype: int
  default: '8'
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: float
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.dmt_modulator(
        loading=${loading},
        cp_len=${cp_len},
    )
  callbacks:
  - set_cp_len(${cp_len})
  - set_loading(${loading})
documentation: |-
  Real-valued multitone, with its own constellation and power on each tone.

  The lowest tone takes the first bits. A partial last DMT symbol is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: real samples.

  Parameters:
    Loading: a DMT Loading variable. It can change while the graph runs.
    Prefix length: in samples, from 0 to the FFT length. It can change while the graph
      runs.
file_format: 1
