# Written by tools/describe.py from blocks/psk.py.
id: commexam_dpsk_demodulator
label: DPSK Demodulator
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: dpsk
  label: Modulation
  dtype: raw
  default: '''dqpsk'''
  options: ['''dbpsk''', '''dqpsk''', '''pi/4-dqpsk''', '''d8psk''']
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('dpsk') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.dpsk_demodulator(
        dpsk=${dpsk},
    )
  callbacks:
  - warn_fixed('dpsk', ${dpsk})
documentation: |-
  Decides on the phase step between each symbol and the one before. It needs no carrier
  phase, except for the very first symbol, and no gain control.

  Input: symbols, one sample each.
  Output: bits, one per byte.

  Parameters:
    Modulation: 'dbpsk', 'dqpsk', 'pi/4-dqpsk' or 'd8psk'.
file_format: 1
