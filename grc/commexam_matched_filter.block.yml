# Written by tools/describe.py from blocks/modulation.py.
id: commexam_matched_filter
label: Matched Filter
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: pulse
  label: Pulse
  dtype: raw
  default: commexam.Pulse.rectangular(4)
- id: decimate
  label: Decimate
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('decimate') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.matched_filter(
        pulse=${pulse},
        decimate=${decimate},
    )
  callbacks:
  - set_pulse(${pulse})
  - warn_fixed('decimate', ${decimate})
documentation: |-
  The filter matched to any pulse or chip sequence, read at samples 0, sps, 2 sps...

  It has no delay.

  Input: samples.
  Output: a symbol for each sps samples.

  Parameters:
    Pulse: a Pulse variable. It can change while the graph runs.
    Decimate: No keeps every sample, as an eye diagram needs.
file_format: 1
