# Written by tools/describe.py from blocks/psk.py.
id: commexam_dpsk_soft_demodulator
label: DPSK Soft Demodulator
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: dpsk
  label: Modulation
  dtype: raw
  default: '''dqpsk'''
  options: ['''dbpsk''', '''dqpsk''', '''pi/4-dqpsk''', '''d8psk''']
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.1'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: float
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('dpsk') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.dpsk_soft_demodulator(
        dpsk=${dpsk},
        noise_variance=${noise_variance},
    )
  callbacks:
  - set_noise_variance(${noise_variance})
  - warn_fixed('dpsk', ${dpsk})
documentation: |-
  Gives the log-likelihood ratio (LLR) of each bit, from each symbol and the one before.
  It needs no carrier phase, except for the very first symbol.

  It follows the noise_variance tags.

  Input: symbols, one sample each, with a signal of magnitude 1.
  Output: LLRs, ln(P1/P0): positive means 1.

  Parameters:
    Modulation: 'dbpsk', 'dqpsk', 'pi/4-dqpsk' or 'd8psk'.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
file_format: 1
