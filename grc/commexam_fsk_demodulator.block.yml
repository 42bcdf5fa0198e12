# Written by tools/describe.py from blocks/cpm.py.
id: commexam_fsk_demodulator
label: FSK Demodulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: fsk
  label: FSK
  dtype: raw
  default: commexam.Fsk(4)
- id: coherent
  label: Coherent
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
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
    commexam.fsk_demodulator(
        fsk=${fsk},
        coherent=${coherent},
    )
  callbacks:
  - set_coherent(${coherent})
  - set_fsk(${fsk})
documentation: |-
  Correlates each symbol with every tone and takes the strongest.

  It needs the modulator's timing.

  Input: samples, at any level.
  Output: bits, one per byte.

  Parameters:
    FSK: an Orthogonal FSK variable. It can change while the graph runs.
    Coherent: Yes gains about 1 dB, but needs the modulator's carrier phase. No needs a
      whole number as the spacing. It can change while the graph runs.
file_format: 1
