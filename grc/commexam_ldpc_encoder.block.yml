# Written by tools/describe.py from blocks/ldpc.py.
id: commexam_ldpc_encoder
label: LDPC Encoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.LdpcCode.nr(k=1024, n=2048)
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('code') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.ldpc_encoder(
        code=${code},
    )
  callbacks:
  - warn_fixed('code', ${code})
documentation: |-
  Turns each k message bits into n code bits.

  A partial last message is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: code bits.

  Parameters:
    Code: an LDPC Code variable.
file_format: 1
