# Written by tools/describe.py from blocks/cpm.py.
id: commexam_gmsk_demodulator
label: GMSK Demodulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: sps
  label: Samples per symbol
  dtype: int
  default: '4'
- id: bt
  label: BT
  dtype: real
  default: '0.3'
- id: length
  label: Pulse length
  dtype: int
  default: '4'
  hide: ${ 'part' if length == 4 else 'none' }
- id: precoded
  label: Precoded
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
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
    commexam.gmsk_demodulator(
        sps=${sps},
        bt=${bt},
        length=${length},
        precoded=${precoded},
    )
  callbacks:
  - set_bt(${bt})
  - set_length(${length})
  - set_precoded(${precoded})
  - set_sps(${sps})
documentation: |-
  The optimum coherent demodulator for Gaussian MSK: it finds the likeliest sequence with
  the Viterbi algorithm. It needs the modulator's timing and carrier phase: over the air,
  put it behind Stream Receiver.

  Input: samples, at any level.
  Output: bits, one per byte.

  Parameters:
    Samples per symbol: 2 to 1024. It can change while the graph runs.
    BT: the bandwidth-time product of the Gaussian filter, 0.1 to 10. It can change while
      the graph runs.
    Pulse length: in symbols, 1 to 12. Each one more doubles the demodulator's work. It
      can change while the graph runs.
    Precoded: send the differences of the bits, which halves the errors of a coherent
      demodulator. Both ends must agree. It can change while the graph runs.
file_format: 1
