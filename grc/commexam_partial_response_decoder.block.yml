# Written by tools/describe.py from blocks/equalization/partial_response.py.
id: commexam_partial_response_decoder
label: Partial-Response Decoder
category: '[CommExam]/Equalization'
flags: [python]
parameters:
- id: response
  label: Response
  dtype: raw
  default: '''duobinary'''
  options: ['''duobinary''', '''modified duobinary''', '''dicode''']
- id: detection
  label: Detection
  dtype: enum
  default: sequence
  options: [sequence, symbol]
  option_labels: [Sequence, Symbol by symbol]
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.partial_response_decoder(
        response=${response},
        detection='${detection}',
    )
  callbacks:
  - set_detection('${detection}')
  - set_response(${response})
documentation: |-
  Undoes Partial-Response Encoder.

  Input: one level per symbol, at the encoder's scale.
  Output: bits.

  Parameters:
    Response: a name in quotes, a list of integers, or a Partial Response variable. It can
      change while the graph runs.
    Detection: the Viterbi algorithm, or one level at a time, which is 2 to 3 dB worse for
      duobinary. It can change while the graph runs.
file_format: 1
