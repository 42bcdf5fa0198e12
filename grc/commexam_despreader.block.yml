# Written by tools/describe.py from blocks/spreading.py.
id: commexam_despreader
label: Despreader
category: '[CommExam]/Spread Spectrum'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.SpreadingCode.m_sequence(5)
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
    commexam.despreader(
        code=${code},
    )
  callbacks:
  - set_code(${code})
documentation: |-
  Correlates each symbol's chips with the code.

  It does not search for the start of the code: over the air, put it behind Stream
  Receiver.

  Input: chips, without pilots.
  Output: a symbol for each code length of chips.

  Parameters:
    Code: a Spreading Code variable. It can change while the graph runs.
file_format: 1
