# Written by tools/describe.py from blocks/equalization/partial_response.py.
id: commexam_partial_response_encoder
label: Partial-Response Encoder
category: '[CommExam]/Equalization'
flags: [python]
parameters:
- id: response
  label: Response
  dtype: raw
  default: '''duobinary'''
  options: ['''duobinary''', '''modified duobinary''', '''dicode''']
- id: filtered
  label: Filter
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(filtered) == 'True' else 'none' }
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('filtered') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.partial_response_encoder(
        response=${response},
        filtered=${filtered},
    )
  callbacks:
  - set_response(${response})
  - warn_fixed('filtered', ${filtered})
documentation: |-
  Precodes bits, maps them to PAM symbols of unit energy and filters those by the
  polynomial. A partial last label is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: one level per symbol, such as -2, 0 and 2 for duobinary.

  Parameters:
    Response: a name in quotes, a list of integers, or a Partial Response variable. It can
      change while the graph runs.
    Filter: No gives the precoded symbols, for a channel that does the filtering.
file_format: 1
