# Written by tools/describe.py from blocks/modulation.py.
id: commexam_demapper
label: Demapper
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: '''16qam'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''256qam''', '''4pam''', '''8pam''',
    '''8qam''', '''32cross''', '''v29''']
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.demapper(
        constellation=${constellation},
    )
  callbacks:
  - set_constellation(${constellation})
documentation: |-
  Gives the bits of the constellation point nearest to each symbol.

  Input: symbols, at the scale of the constellation.
  Output: bits, one per byte, 0 or 1.

  Parameters:
    Constellation: a name in quotes, or a Constellation variable. It can change while the
      graph runs.
file_format: 1
