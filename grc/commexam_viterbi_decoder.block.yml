# Written by tools/describe.py from blocks/coding.py.
id: commexam_viterbi_decoder
label: Viterbi Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.ConvolutionalCode([0o171, 0o133])
- id: hard_input
  label: Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [LLRs, Hard bits]
  option_attributes:
    item: [float, byte]
inputs:
- domain: stream
  dtype: ${ hard_input.item }
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('hard_input') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.viterbi_decoder(
        code=${code},
        hard_input=${hard_input},
    )
  callbacks:
  - set_code(${code})
  - warn_fixed('hard_input', ${hard_input})
documentation: |-
  Finds the likeliest message of a convolutional code.

  Output bit n is message bit n, and the last bits come out when the stream ends. A
  partial last step or frame is completed with erasures.

  Input: LLRs of any scale (positive means 1, 0 is an erasure), or hard bits.
  Output: message bits.

  Parameters:
    Code: a Convolutional Code variable. It can change while the graph runs.
    Input: LLRs gain about 2 dB over hard bits.
file_format: 1
