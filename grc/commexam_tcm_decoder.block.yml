# Written by tools/describe.py from blocks/tcm.py.
id: commexam_tcm_decoder
label: TCM Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.TcmCode.ungerboeck('8psk', states=8)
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
    commexam.tcm_decoder(
        code=${code},
    )
  callbacks:
  - set_code(${code})
documentation: |-
  Finds the likeliest message of a trellis-coded stream by the Viterbi algorithm.

  Output bit n is message bit n, and the last bits come out when the stream ends. It does
  not recover gain or phase: over the air, put it behind Stream Receiver.

  Input: symbols, at the scale of the code's constellation.
  Output: message bits.

  Parameters:
    Code: a TCM Code variable. It can change while the graph runs.
file_format: 1
