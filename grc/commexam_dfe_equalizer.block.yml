# Written by tools/describe.py from blocks/equalization/equalizers.py.
id: commexam_dfe_equalizer
label: Decision-Feedback Equalizer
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
- id: constellation
  label: Constellation
  dtype: raw
  default: '''bpsk'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''256qam''', '''4pam''', '''8pam''',
    '''8qam''', '''32cross''', '''v29''']
- id: nfeedback
  label: Feedback taps
  dtype: raw
  default: None
  hide: ${ 'part' if str(nfeedback) == 'None' else 'none' }
- id: delay
  label: Delay
  dtype: raw
  default: None
  hide: ${ 'part' if str(delay) == 'None' else 'none' }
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
    commexam.dfe_equalizer(
        channel=${channel},
        ntaps=${ntaps},
        noise_variance=${noise_variance},
        constellation=${constellation},
        nfeedback=${nfeedback},
        delay=${delay},
    )
  callbacks:
  - set_channel(${channel})
  - set_constellation(${constellation})
  - set_delay(${delay})
  - set_nfeedback(${nfeedback})
  - set_noise_variance(${noise_variance})
  - set_ntaps(${ntaps})
documentation: |-
  An MMSE filter, after which the ISI of the symbols already decided is subtracted.

  Output n is symbol n.

  It follows the channel and noise_variance tags.

  Input: one sample per symbol, with ISI and white noise.
  Input estimate: a new channel, from Channel Estimator or as a vector of taps.
  Output: the unbiased symbols ahead of the slicer, for a demapper or a display.

  Parameters:
    Channel: the channel taps from delay 0, one per symbol, up to 256: a list, or text in
      quotes such as '1 0.5+0.2i -j'. It can change while the graph runs.
    Taps: the length of the filter, 1 to 1024. It can change while the graph runs.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
    Constellation: a name in quotes, or a Constellation variable. It can change while the
      graph runs.
    Feedback taps: 0 to 255, or None for the memory of the channel. It can change while
      the graph runs.
    Delay: where the symbol lies in the joint response, or None for the best place. The
      block removes it. It can change while the graph runs.
file_format: 1
