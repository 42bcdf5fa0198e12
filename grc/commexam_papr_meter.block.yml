# Written by tools/describe.py from blocks/multicarrier.py.
id: commexam_papr_meter
label: PAPR Meter
category: '[CommExam]/Multicarrier'
flags: [python]
parameters:
- id: window
  label: Window
  dtype: int
  default: '80'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: float
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.papr_meter(
        window=${window},
    )
  callbacks:
  - set_window(${window})
documentation: |-
  Reads the peak-to-average power ratio of each window of samples.

  Silence reads 0 dB. A partial last window is completed with zeros.

  Input: samples.
  Output: one reading for each window, in dB.

  Parameters:
    Window: samples for each reading, 1 to 2^22. It can change while the graph runs.
file_format: 1
