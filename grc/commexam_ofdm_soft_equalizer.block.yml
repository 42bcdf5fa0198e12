# Written by tools/describe.py from blocks/one_tap.py.
id: commexam_ofdm_soft_equalizer
label: OFDM Soft Equalizer
category: '[CommExam]/Multicarrier'
flags: [python]
parameters:
- id: gains
  label: Gains
  dtype: raw
  default: commexam.OfdmProfile.full(64, 16).gains([1, 0.5j])
- id: constellation
  label: Constellation
  dtype: raw
  default: '''16qam'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''256qam''', '''4pam''', '''8pam''',
    '''8qam''', '''32cross''', '''v29''']
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.1'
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
    commexam.ofdm_soft_equalizer(
        gains=${gains},
        constellation=${constellation},
        noise_variance=${noise_variance},
    )
  callbacks:
  - set_constellation(${constellation})
  - set_gains(${gains})
  - set_noise_variance(${noise_variance})
documentation: |-
  Equalizes each carrier and gives exact LLRs, weighted by its own SNR, so that a decoder
  trusts the faded carriers less. ZF and MMSE both lead to these LLRs.

  It follows the tags that OFDM Demodulator and OFDM Channel Estimator put out.

  Input: symbols from OFDM Demodulator, not yet equalized.
  Output: LLRs, ln(P1/P0): positive means 1.

  Parameters:
    Gains: the channel's gain on each data carrier; a profile's gains(impulse response)
      gives them. It can change while the graph runs.
    Constellation: a name in quotes, or a Constellation variable. It can change while the
      graph runs.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
file_format: 1
