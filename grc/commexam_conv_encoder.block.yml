# Written by tools/describe.py from blocks/coding.py.
id: commexam_conv_encoder
label: Convolutional Encoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.ConvolutionalCode([0o171, 0o133])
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
    commexam.conv_encoder(
        code=${code},
    )
  callbacks:
  - set_code(${code})
documentation: |-
  Encodes a stream, or terminated or tail-biting frames, as the code says.

  A partial last step or frame is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: code bits, in the order of the generators.

  Parameters:
    Code: a Convolutional Code variable. It can change while the graph runs.
file_format: 1
