# Written by tools/describe.py from blocks/cpm.py.
id: commexam_cpm_noncoherent_demodulator
label: CPM Non-coherent Demodulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: cpm
  label: CPM
  dtype: raw
  default: commexam.Cpm.gmsk(4)
- id: window
  label: Window
  dtype: int
  default: '5'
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
    commexam.cpm_noncoherent_demodulator(
        cpm=${cpm},
        window=${window},
    )
  callbacks:
  - set_cpm(${cpm})
  - set_window(${window})
documentation: |-
  Decides each symbol from the symbols around it, for any carrier phase that holds still
  over the window. It needs the modulator's timing, and a signal that is not precoded.

  Input: samples, at any level.
  Output: bits, one per byte.

  Parameters:
    CPM: a CPM variable. It can change while the graph runs.
    Window: the symbols observed. Longer comes closer to coherent detection, but tolerates
      less carrier offset. Order ** (window + pulse length - 1) is at most 4096. It can
      change while the graph runs.
file_format: 1
