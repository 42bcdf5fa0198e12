# Written by tools/describe.py from blocks/equalization/equalizers.py.
id: commexam_mmse_equalizer
label: MMSE Equalizer
category: '[CommExam]/Equalization'
flags: [python]
parameters:
- id: channel
  label: Channel
  dtype: raw
  default: '[0.407, 0.815, 0.407]'
- id: ntaps
  label: Taps
  dtype: int
  default: '15'
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.1'
- id: delay
  label: Delay
  dtype: raw
  default: None
  hide: ${ 'part' if str(delay) == 'None' else 'none' }
- id: target
  label: Target
  dtype: raw
  default: '[1]'
  hide: ${ 'part' if str(target) == '[1]' else 'none' }
- id: unbiased
  label: Unbiased
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(unbiased) == 'True' else 'none' }
inputs:
- domain: stream
  dtype: complex
- domain: message
  id: estimate
  optional: true
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.mmse_equalizer(
        channel=${channel},
        ntaps=${ntaps},
        noise_variance=${noise_variance},
        delay=${delay},
        target=${target},
        unbiased=${unbiased},
    )
  callbacks:
  - set_channel(${channel})
  - set_delay(${delay})
  - set_noise_variance(${noise_variance})
  - set_ntaps(${ntaps})
  - set_target(${target})
  - set_unbiased(${unbiased})
documentation: |-
  The linear filter that leaves the least ISI and noise together, for symbols of unit
  energy. Output n is symbol n.

  It follows the channel and noise_variance tags.

  Input: one sample per symbol, with ISI and white noise.
  Input estimate: a new channel, from Channel Estimator or as a vector of taps.
  Output: symbols.

  Parameters:
    Channel: the channel taps from delay 0, one per symbol, up to 256: a list, or text in
      quotes such as '1 0.5+0.2i -j'. It can change while the graph runs.
    Taps: the length of the filter, 1 to 1024. It can change while the graph runs.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
    Delay: where the symbol lies in the joint response, or None for the best place. The
      block removes it. It can change while the graph runs.
    Target: the wanted joint response, such as [1, 1] for duobinary. It can change while
      the graph runs.
    Unbiased: Yes gives the scale that a demapper expects; No gives the Wiener filter's
      slightly smaller symbols. It can change while the graph runs.
file_format: 1
