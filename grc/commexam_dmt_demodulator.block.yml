# Written by tools/describe.py from blocks/dmt.py.
id: commexam_dmt_demodulator
label: DMT Demodulator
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
- id: gains
  label: Gains
  dtype: raw
  default: None
inputs:
- domain: stream
  dtype: float
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.dmt_demodulator(
        loading=${loading},
        cp_len=${cp_len},
        gains=${gains},
    )
  callbacks:
  - set_cp_len(${cp_len})
  - set_gains(${gains})
  - set_loading(${loading})
documentation: |-
  Equalizes each tone of DMT and gives the bits of the nearest point.

  It does not search for the timing. A partial last DMT symbol is completed with zeros.

  It follows the channel tags, of whose taps a real signal meets the real part.

  Input: real samples, from the start of a prefix on.
  Output: bits, one per byte, 0 or 1.

  Parameters:
    Loading: a DMT Loading variable. It can change while the graph runs.
    Prefix length: in samples, from 0 to the FFT length. It can change while the graph
      runs.
    Gains: the line's gain on each tone, from the loading's gains or measure; None for 1.
      It can change while the graph runs.
file_format: 1
