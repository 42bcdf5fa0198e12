# Written by tools/describe.py from blocks/equalization/equalizers.py.
id: commexam_mlse_equalizer
label: MLSE Equalizer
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
inputs:
- domain: stream
  dtype: complex
- domain: message
  id: estimate
  optional: true
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.mlse_equalizer(
        channel=${channel},
        constellation=${constellation},
    )
  callbacks:
  - set_channel(${channel})
  - set_constellation(${constellation})
documentation: |-
  Finds the likeliest sequence of symbols by the Viterbi algorithm.

  The trellis has points^taps branches, and may have 65536. The last bits come out when
  the stream ends.

  It follows the channel tags. If a tag's channel is too long, a prefilter shortens it.

  Input: one sample per symbol, with ISI and white noise.
  Input estimate: a new channel, from Channel Estimator or as a vector of taps.
  Output: bits.

  Parameters:
    Channel: the channel taps from delay 0, one per symbol, up to 256: a list, or text in
      quotes such as '1 0.5+0.2i -j'. It can change while the graph runs.
    Constellation: a name in quotes, or a Constellation variable. It can change while the
      graph runs.
file_format: 1
