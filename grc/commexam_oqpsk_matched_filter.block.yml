# Written by tools/describe.py from blocks/psk.py.
id: commexam_oqpsk_matched_filter
label: OQPSK Matched Filter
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
    commexam.oqpsk_matched_filter(
        pulse=${pulse},
    )
  callbacks:
  - set_pulse(${pulse})
documentation: |-
  A matched filter that samples Q half a symbol after I. It needs the shaper's timing and
  carrier phase: over the air, put it behind Stream Receiver.

  Input: samples.
  Output: symbols, for a Demapper or a Soft Demapper.

  Parameters:
    Pulse: a Pulse variable with real taps and an even number of samples per symbol. It
      can change while the graph runs.
file_format: 1
