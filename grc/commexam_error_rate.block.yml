# Written by tools/describe.py from blocks/measurement.py.
id: commexam_error_rate
label: Error Rate
category: '[CommExam]/Measurement'
flags: [python]
parameters:
- id: max_delay
  label: Largest delay
  dtype: int
  default: '1024'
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
  label: ref
- domain: stream
  dtype: byte
  label: rx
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
  fromlist=['check']).check('max_delay', 'allow_inversion') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.error_rate(
        max_delay=${max_delay},
        window=${window},
        allow_inversion=${allow_inversion},
    )
  callbacks:
  - set_window(${window})
  - warn_fixed('max_delay', ${max_delay})
  - warn_fixed('allow_inversion', ${allow_inversion})
documentation: |-
  Counts the bit errors of a link, given the bits that were sent.

  It finds the delay between its inputs by itself, and finds it again after a slip. Bits
  under an erasure tag are counted apart. The rate is renewed every 1024 bits, and is
  about 0.5 while no delay fits. No rate comes out before bits have been counted, and NaN
  when they stop coming.

  Inputs: ref, the bits that were sent, and rx, those received; one per byte, 0 or 1. Any
    message on reset starts the count again.
  Outputs: the error rate, a float for each bit, for a QT GUI Number Sink or Time Sink. On
    text, the rate and the counts as one line, for a QT GUI Message Edit Box.

  Parameters:
    Largest delay: the bits by which either input may lag behind the other, 0 to 65536.
    Window: the rate covers this many of the latest bits, up to 2^28, and then follows a
      slider; 0 covers all. It can change while the graph runs.
    Allow inversion: Yes takes received bits that are all inverted as right, as after a
      carrier loop that locked 180 degrees off.
file_format: 1
