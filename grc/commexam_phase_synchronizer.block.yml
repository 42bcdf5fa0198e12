# Written by tools/describe.py from blocks/synchronizers.py.
id: commexam_phase_synchronizer
label: Phase Synchronizer
category: '[CommExam]/Synchronizers'
flags: [python]
parameters:
- id: modulation
  label: Modulation
  dtype: enum
  default: bpsk
  options: [bpsk, qpsk]
  option_labels: [BPSK, QPSK]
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
    commexam.phase_synchronizer(
        modulation='${modulation}',
    )
  callbacks: []
documentation: |-
  Turns PSK symbols onto their constellation. It averages their square, or for QPSK their
  fourth power, over 16 to 128 symbols on either side, whichever fits best. A half turn,
  or for QPSK a quarter, stays unknown: a sync word, differential coding or Code
  Synchronizer finds it.

  Input: symbols from Symbol Synchronizer.
  Output: symbols. For BPSK their real parts serve as LLRs.

  Parameters:
    Modulation: that of the signal.
file_format: 1
