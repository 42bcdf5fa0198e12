# Written by tools/describe.py from blocks/psk.py.
id: commexam_dpsk_modulator
label: DPSK Modulator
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
  dtype: byte
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('dpsk') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.dpsk_modulator(
        dpsk=${dpsk},
    )
  callbacks:
  - warn_fixed('dpsk', ${dpsk})
documentation: |-
  Differential PSK: the bits choose the phase step from one symbol to the next.

  Input: bits, one per byte, 0 or 1.
  Output: symbols of magnitude 1.

  Parameters:
    Modulation: 'dbpsk', 'dqpsk', 'pi/4-dqpsk' or 'd8psk'.
file_format: 1
