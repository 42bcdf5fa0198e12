# Written by tools/describe.py from blocks/equalization/soft.py.
id: commexam_sic_equalizer
label: Soft Interference Canceller
category: '[CommExam]/Equalization'
flags: [python]
parameters:
- id: channel
  label: Channel
  dtype: raw
  default: '[0.407, 0.815, 0.407]'
- id: constellation
  label: Constellation
  dtype: raw
  default: '''bpsk'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''256qam''', '''4pam''', '''8pam''',
    '''8qam''', '''32cross''', '''v29''']
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.1'
- id: ntaps
  label: Taps
  dtype: raw
  default: None
  hide: ${ 'part' if str(ntaps) == 'None' else 'none' }
- id: priors
  label: Priors
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
inputs:
- domain: stream
  dtype: complex
  label: in
- domain: stream
  dtype: float
  hide: ${ str(priors) in ['False'] }
  label: priors
- domain: message
  id: estimate
  optional: true
outputs:
- domain: stream
  dtype: float
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('priors') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.sic_equalizer(
        channel=${channel},
        constellation=${constellation},
        noise_variance=${noise_variance},
        ntaps=${ntaps},
        priors=${priors},
    )
  callbacks:
  - set_channel(${channel})
  - set_constellation(${constellation})
  - set_noise_variance(${noise_variance})
  - set_ntaps(${ntaps})
  - warn_fixed('priors', ${priors})
documentation: |-
  Subtracts the ISI that a decoder's LLRs predict, and passes the rest through an MMSE
  filter. It needs no trellis, so it serves long channels and large constellations.

  It follows the channel and noise_variance tags.

  Input: one sample per symbol, with ISI and white noise.
  Input priors: the LLRs of each symbol, as a decoder gives them.
  Input estimate: a new channel, from Channel Estimator or as a vector of taps.
  Output: extrinsic LLRs, ln(P1/P0) without each bit's own prior.

  Parameters:
    Channel: the channel taps from delay 0, one per symbol, up to 256: a list, or text in
      quotes such as '1 0.5+0.2i -j'. It can change while the graph runs.
    Constellation: a name in quotes, or a Constellation variable. It can change while the
      graph runs.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
    Taps: the length of the filter, 1 to 1024, or None for 5 for each tap of the channel.
      It can change while the graph runs.
    Priors: Yes adds the input for LLRs known beforehand.
file_format: 1
