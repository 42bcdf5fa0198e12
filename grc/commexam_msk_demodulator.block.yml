# Written by tools/describe.py from blocks/cpm.py.
id: commexam_msk_demodulator
label: MSK Demodulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: sps
  label: Samples per symbol
  dtype: int
  default: '4'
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
    commexam.msk_demodulator(
        sps=${sps},
        precoded=${precoded},
    )
  callbacks:
  - set_precoded(${precoded})
  - set_sps(${sps})
documentation: |-
  The optimum coherent demodulator for minimum-shift keying: it finds the likeliest
  sequence with the Viterbi algorithm. It needs the modulator's timing and carrier phase:
  over the air, put it behind Stream Receiver.

  Input: samples, at any level.
  Output: bits, one per byte.

  Parameters:
    Samples per symbol: 2 to 1024. It can change while the graph runs.
    Precoded: send the differences of the bits, which halves the errors of a coherent
      demodulator. Both ends must agree. It can change while the graph runs.
file_format: 1
