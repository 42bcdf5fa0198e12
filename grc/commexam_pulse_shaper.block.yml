# Written by tools/describe.py from blocks/modulation.py.
id: commexam_pulse_shaper
label: Pulse Shaper
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: pulse
  label: Pulse
  dtype: raw
  default: commexam.Pulse.rectangular(4)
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
    commexam.pulse_shaper(
        pulse=${pulse},
    )
  callbacks:
  - set_pulse(${pulse})
documentation: |-
  Sends each symbol as any pulse.

  The block has no delay: symbol n has its own time at sample n * sps.

  Input: symbols.
  Output: sps samples for each.

  Parameters:
    Pulse: a Pulse variable. It can change while the graph runs.
file_format: 1
