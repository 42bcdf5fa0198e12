# Written by tools/describe.py from blocks/multicarrier.py.
id: commexam_remove_cyclic_prefix
label: Remove Cyclic Prefix
category: '[CommExam]/Multicarrier'
flags: [python]
parameters:
- id: fft_len
  label: FFT length
  dtype: int
  default: '64'
- id: cp_len
  label: Prefix length
  dtype: int
  default: '16'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('fft_len') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.remove_cyclic_prefix(
        fft_len=${fft_len},
        cp_len=${cp_len},
    )
  callbacks:
  - set_cp_len(${cp_len})
  - warn_fixed('fft_len', ${fft_len})
documentation: |-
  Drops the prefix of each block of samples.

  A partial last block is completed with zeros.

  Input: samples, from the start of a prefix on.
  Output: the blocks alone.

  Parameters:
    FFT length: 1 to 65536.
    Prefix length: in samples, from 0 to the FFT length. It can change while the graph
      runs.
file_format: 1
