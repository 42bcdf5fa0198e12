# Written by tools/describe.py from blocks/psk.py.
id: commexam_oqpsk_shaper
label: OQPSK Shaper
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: pulse
  label: Pulse
  dtype: raw
  default: commexam.Pulse.rrc(4, 0.35)
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.oqpsk_shaper(
        pulse=${pulse},
    )
  callbacks:
  - set_pulse(${pulse})
documentation: |-
  A pulse shaper that sends Q half a symbol late. Behind a QPSK Mapper it gives offset
  QPSK, whose envelope never falls to 0.

  Input: symbols.
  Output: samples, sps for each symbol.

  Parameters:
    Pulse: a Pulse variable with real taps and an even number of samples per symbol. It
      can change while the graph runs.
file_format: 1
