# Written by tools/describe.py from blocks/measurement.py.
id: commexam_prbs_error_rate
label: PRBS Error Rate
category: '[CommExam]/Measurement'
flags: [python]
parameters:
- id: degree
  label: Degree
  dtype: int
  default: '15'
- id: window
  label: Window
  dtype: int
  default: '0'
- id: allow_inversion
  label: Allow inversion
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
inputs:
- domain: stream
  dtype: byte
- domain: message
  id: reset
  optional: true
outputs:
- domain: stream
  dtype: float
  optional: true
- domain: message
  id: text
  optional: true
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('degree', 'allow_inversion') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.prbs_error_rate(
        degree=${degree},
        window=${window},
        allow_inversion=${allow_inversion},
    )
  callbacks:
  - set_window(${window})
  - warn_fixed('degree', ${degree})
  - warn_fixed('allow_inversion', ${allow_inversion})
documentation: |-
  Counts the bit errors in the pattern of a PRBS Source, with no wire to the transmitter.

  It finds its place in the pattern by itself, and finds it again after any number of lost
  bits. Bits under an erasure tag are counted apart. No rate comes out before bits have
  been counted, and NaN when they stop coming.

  Input: the received bits, one per byte, 0 or 1. Any message on reset starts the count
    again.
  Outputs: the error rate, a float for each bit, for a QT GUI Number Sink or Time Sink. On
    text, the rate and the counts as one line, for a QT GUI Message Edit Box.

  Parameters:
    Degree: that of the PRBS Source: 7 to 16, 23 or 31. Test instruments send the patterns
      of degree 15, 23 and 31 inverted, so allow inversion for them.
    Window: the rate covers this many of the latest bits, up to 2^28, and then follows a
      slider; 0 covers all. It can change while the graph runs.
    Allow inversion: Yes takes received bits that are all inverted as right, as after a
      carrier loop that locked 180 degrees off.
file_format: 1
