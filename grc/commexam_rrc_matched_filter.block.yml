# Written by tools/describe.py from blocks/modulation.py.
id: commexam_rrc_matched_filter
label: RRC Matched Filter
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: sps
  label: Samples per symbol
  dtype: int
  default: '4'
- id: rolloff
  label: Roll-off
  dtype: real
  default: '0.35'
- id: span
  label: Span
  dtype: raw
  default: None
  hide: ${ 'part' if str(span) == 'None' else 'none' }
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
    commexam.rrc_matched_filter(
        sps=${sps},
        rolloff=${rolloff},
        span=${span},
        decimate=${decimate},
    )
  callbacks:
  - set_rolloff(${rolloff})
  - set_span(${span})
  - set_sps(${sps})
  - warn_fixed('decimate', ${decimate})
documentation: |-
  The filter matched to RRC Shaper, read at samples 0, sps, 2 sps...

  It has no delay and does not search for the timing: over the air, put it behind Stream
  Receiver.

  Input: samples.
  Output: a symbol for each sps samples.

  Parameters:
    Samples per symbol: 2 to 256. It can change while the graph runs.
    Roll-off: the excess bandwidth, 0 to 1. It can change while the graph runs.
    Span: the pulse's length, 2 to 255 symbols. None picks one that keeps ISI below -45
      dB. It can change while the graph runs.
    Decimate: No keeps every sample, as an eye diagram needs.
file_format: 1
