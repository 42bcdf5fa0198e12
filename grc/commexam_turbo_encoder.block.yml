# Written by tools/describe.py from blocks/turbo.py.
id: commexam_turbo_encoder
label: Turbo Encoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.TurboCode.lte(1024)
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.turbo_encoder(
        code=${code},
    )
  callbacks:
  - set_code(${code})
documentation: |-
  Encodes frames with a turbo code.

  A partial last frame is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: for each message bit, itself, parity 1 and parity 2, less what is punctured;
    then the two tails.

  Parameters:
    Code: a Turbo Code variable. It can change while the graph runs.
file_format: 1
