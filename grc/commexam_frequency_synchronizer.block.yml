# Written by tools/describe.py from blocks/synchronizers.py.
id: commexam_frequency_synchronizer
label: Frequency Synchronizer
category: '[CommExam]/Synchronizers'
flags: [python]
parameters:
- id: sps
  label: Samples per symbol
  dtype: real
  default: '5.0'
- id: modulation
  label: Modulation
  dtype: enum
  default: bpsk
  options: [bpsk, qpsk, pi/4-dqpsk, msk]
  option_labels: [BPSK, QPSK, π/4-DQPSK, MSK or GMSK]
- id: frequency
  label: Frequency
  dtype: real
  default: '0.0'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('sps', 'frequency') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.frequency_synchronizer(
        sps=${sps},
        modulation='${modulation}',
        frequency=${frequency},
    )
  callbacks:
  - warn_fixed('sps', ${sps})
  - warn_fixed('frequency', ${frequency})
documentation: |-
  Finds a carrier and moves it to 0. Raising the signal to a power strips the data and
  leaves a spectral line, which an FFT over 1024 symbols finds. The search covers a fifth
  of the symbol rate around Frequency and as much around the last carrier found, so it
  follows any drift.

  Input: complex baseband, or real audio with a carrier.
  Output: samples with a small offset left, for Phase Synchronizer or a noncoherent
    detector.

  Parameters:
    Samples per symbol: 2 to 2000, whole or not.
    Modulation: that of the signal.
    Frequency: a guess at the carrier, -0.5 to 0.5 cycles per sample.
file_format: 1
