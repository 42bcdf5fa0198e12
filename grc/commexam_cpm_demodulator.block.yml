# Written by tools/describe.py from blocks/cpm.py.
id: commexam_cpm_demodulator
label: CPM Demodulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: cpm
  label: CPM
  dtype: raw
  default: commexam.Cpm.gmsk(4)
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
    commexam.cpm_demodulator(
        cpm=${cpm},
    )
  callbacks:
  - set_cpm(${cpm})
documentation: |-
  The optimum coherent demodulator for any continuous-phase modulation: it finds the
  likeliest sequence with the Viterbi algorithm. It needs the modulator's timing and
  carrier phase: over the air, put it behind Stream Receiver.

  Input: samples, at any level.
  Output: bits, one per byte.

  Parameters:
    CPM: a CPM variable. It can change while the graph runs.
file_format: 1
