# Written by tools/describe.py from blocks/equalization/soft.py.
id: commexam_bcjr_equalizer
label: BCJR Equalizer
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
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''4pam''', '''8pam''']
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.1'
- id: method
  label: Method
  dtype: enum
  default: exact
  options: [exact, max-log]
  option_labels: [Exact, Max-log]
- id: priors
  label: Priors
  dtype: bool
  default: 'False'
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
    commexam.bcjr_equalizer(
        channel=${channel},
        constellation=${constellation},
        noise_variance=${noise_variance},
        method='${method}',
        priors=${priors},
    )
  callbacks:
  - set_channel(${channel})
  - set_constellation(${constellation})
  - set_method('${method}')
  - set_noise_variance(${noise_variance})
  - warn_fixed('priors', ${priors})
documentation: |-
  Gives the probability of each bit, from all the samples around it.

  The trellis has points^taps branches, and may have 65536.

  It follows the channel and noise_variance tags. If a tag's channel is too long, a
  prefilter shortens it.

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
    Method: Exact sums over the paths; Max-log takes the likeliest, and is faster. It can
      change while the graph runs.
    Priors: Yes adds the input for LLRs known beforehand.
file_format: 1
