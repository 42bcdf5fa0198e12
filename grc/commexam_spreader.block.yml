# Written by tools/describe.py from blocks/spreading.py.
id: commexam_spreader
label: Spreader
category: '[CommExam]/Spread Spectrum'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.SpreadingCode.m_sequence(5)
- id: pilot_spacing
  label: Pilot spacing
  dtype: int
  default: '0'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.spreader(
        code=${code},
        pilot_spacing=${pilot_spacing},
    )
  callbacks:
  - set_code(${code})
  - set_pilot_spacing(${pilot_spacing})
documentation: |-
  Sends each symbol as the chips of a code.

  Follow it with an RRC Shaper for more than one sample per chip.

  Input: symbols.
  Output: chips.

  Parameters:
    Code: a Spreading Code variable. It can change while the graph runs.
    Pilot spacing: a pilot symbol of 1 precedes this many symbols, up to 1024; 0 sends
      none. Only Tracking RAKE Receiver takes pilots, and it needs them. It can change
      while the graph runs.
file_format: 1
