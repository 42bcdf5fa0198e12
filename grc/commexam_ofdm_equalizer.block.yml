# Written by tools/describe.py from blocks/one_tap.py.
id: commexam_ofdm_equalizer
label: OFDM Equalizer
category: '[CommExam]/Multicarrier'
flags: [python]
parameters:
- id: gains
  label: Gains
  dtype: raw
  default: commexam.OfdmProfile.full(64, 16).gains([1, 0.5j])
- id: method
  label: Method
  dtype: enum
  default: zf
  options: [zf, mmse]
  option_labels: [Zero forcing, MMSE]
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.1'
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
    commexam.ofdm_equalizer(
        gains=${gains},
        method='${method}',
        noise_variance=${noise_variance},
    )
  callbacks:
  - set_gains(${gains})
  - set_method('${method}')
  - set_noise_variance(${noise_variance})
documentation: |-
  One tap for each carrier: conj(H) / |H|^2 by zero forcing, or conj(H) / (|H|^2 + N0) for
  the least mean square error. MMSE shrinks the symbols of weak carriers. For a decoder,
  use OFDM Soft Equalizer.

  It follows the tags that OFDM Demodulator and OFDM Channel Estimator put out.

  Input: symbols from OFDM Demodulator.
  Output: equalized symbols.

  Parameters:
    Gains: the channel's gain on each data carrier; a profile's gains(impulse response)
      gives them. It can change while the graph runs.
    Method: zero forcing, or MMSE for symbols of unit energy. It can change while the
      graph runs.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
file_format: 1
