# Written by tools/describe.py from blocks/modulation.py.
id: commexam_rrc_shaper
label: RRC Shaper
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
    commexam.rrc_shaper(
        sps=${sps},
        rolloff=${rolloff},
        span=${span},
    )
  callbacks:
  - set_rolloff(${rolloff})
  - set_span(${span})
  - set_sps(${sps})
documentation: |-
  Sends each symbol as a root-raised-cosine pulse of unit energy.

  The block has no delay: the pulse of symbol n peaks at sample n * sps.

  Input: symbols.
  Output: sps samples for each.

  Parameters:
    Samples per symbol: 2 to 256. It can change while the graph runs.
    Roll-off: the excess bandwidth, 0 to 1. It can change while the graph runs.
    Span: the pulse's length, 2 to 255 symbols. None picks one that keeps ISI below -45
      dB. It can change while the graph runs.
file_format: 1
