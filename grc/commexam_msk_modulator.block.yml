# Written by tools/describe.py from blocks/cpm.py.
id: commexam_msk_modulator
label: MSK Modulator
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
  dtype: byte
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.msk_modulator(
        sps=${sps},
        precoded=${precoded},
    )
  callbacks:
  - set_precoded(${precoded})
  - set_sps(${sps})
documentation: |-
  Sends bits by minimum-shift keying.

  Without precoding, a 1 turns the phase by +90 degrees and a 0 by -90. The phase is
  continuous and does not drift. The block has no delay.

  Input: bits, one per byte, 0 or 1.
  Output: samples of magnitude 1, sps for each symbol.

  Parameters:
    Samples per symbol: 2 to 1024. It can change while the graph runs.
    Precoded: send the differences of the bits, which halves the errors of a coherent
      demodulator. Both ends must agree. It can change while the graph runs.
file_format: 1
