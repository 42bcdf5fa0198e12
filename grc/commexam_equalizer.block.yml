# Written by tools/describe.py from blocks/equalization/equalizers.py.
id: commexam_equalizer
label: Equalizer
category: '[CommExam]/Equalization'
flags: [python]
parameters:
- id: design
  label: Design
  dtype: raw
  default: commexam.Equalizer([0.75, 1.25], [-0.48, 0.8])
- id: constellation
  label: Constellation
  dtype: raw
  default: '''bpsk'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''256qam''', '''4pam''', '''8pam''',
    '''8qam''', '''32cross''', '''v29''']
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
    commexam.equalizer(
        design=${design},
        constellation=${constellation},
    )
  callbacks:
  - set_constellation(${constellation})
  - set_design(${design})
documentation: |-
  Runs an Equalizer Design variable.

  Output n is symbol n.

  Input: one sample per symbol, with ISI and white noise.
  Output: unbiased symbols.

  Parameters:
    Design: an Equalizer Design variable. It can change while the graph runs.
    Constellation: a name in quotes, or a Constellation variable; only decision feedback
      uses it. It can change while the graph runs.
file_format: 1
