# Written by tools/describe.py from blocks/equalization/equalizers.py.
id: commexam_zf_equalizer
label: Zero-Forcing Equalizer
category: '[CommExam]/Equalization'
flags: [python]
parameters:
- id: channel
  label: Channel
  dtype: raw
  default: '[0.3, 1, 0.4j]'
- id: ntaps
  label: Taps
  dtype: int
  default: '15'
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
- id: method
  label: Method
  dtype: enum
  default: least-squares
  options: [least-squares, exact]
  option_labels: [Least squares, Exact]
  hide: ${ 'part' if str(method) == 'least-squares' else 'none' }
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
    commexam.zf_equalizer(
        channel=${channel},
        ntaps=${ntaps},
        delay=${delay},
        target=${target},
        method='${method}',
    )
  callbacks:
  - set_channel(${channel})
  - set_delay(${delay})
  - set_method('${method}')
  - set_ntaps(${ntaps})
  - set_target(${target})
documentation: |-
  The linear filter that removes the most ISI, whatever that does to the noise.

  It warns of a spectral null. Output n is symbol n.

  It follows the channel tags.

  Input: one sample per symbol, with ISI and white noise.
  Input estimate: a new channel, from Channel Estimator or as a vector of taps.
  Output: symbols.

  Parameters:
    Channel: the channel taps from delay 0, one per symbol, up to 256: a list, or text in
      quotes such as '1 0.5+0.2i -j'. It can change while the graph runs.
    Taps: the length of the filter, 1 to 1024. It can change while the graph runs.
    Delay: where the symbol lies in the joint response, or None for the best place. The
      block removes it. It can change while the graph runs.
    Target: the wanted joint response, such as [1, 1] for duobinary. It can change while
      the graph runs.
    Method: Least squares minimises the ISI power; Exact forces as many samples of the
      joint response as there are taps, up to 128. It can change while the graph runs.
file_format: 1
