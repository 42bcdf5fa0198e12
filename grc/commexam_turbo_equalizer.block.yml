# Written by tools/describe.py from blocks/equalization/soft.py.
id: commexam_turbo_equalizer
label: Turbo Equalizer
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
- id: code
  label: Code
  dtype: raw
  default: commexam.ConvolutionalCode([0o5, 0o7], termination='terminated', frame_bits=3070)
- id: order
  label: Order
  dtype: raw
  default: commexam.Interleaver.random(6144)
- id: iterations
  label: Iterations
  dtype: int
  default: '8'
- id: method
  label: Equalizer
  dtype: enum
  default: bcjr
  options: [bcjr, max-log, sic]
  option_labels: [BCJR, Max-log BCJR, Soft cancellation]
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('constellation', 'code', 'order') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.turbo_equalizer(
        channel=${channel},
        constellation=${constellation},
        noise_variance=${noise_variance},
        code=${code},
        order=${order},
        iterations=${iterations},
        method='${method}',
    )
  callbacks:
  - set_channel(${channel})
  - set_iterations(${iterations})
  - set_noise_variance(${noise_variance})
  - warn_fixed('constellation', ${constellation})
  - warn_fixed('code', ${code})
  - warn_fixed('order', ${order})
documentation: |-
  A soft equalizer and a convolutional decoder take turns on each frame.

  The transmitter is Convolutional Encoder, Interleaver and Mapper. A frame comes out 32
  symbols after its end; a partial last frame is completed with erasures.

  It follows the channel and noise_variance tags, also within a frame. If a tag's channel
  is too long for a trellis, a prefilter shortens it.

  Input: one sample per symbol, with ISI and white noise.
  Output: message bits.

  Parameters:
    Channel: the channel taps from delay 0, one per symbol, up to 256: a list, or text in
      quotes such as '1 0.5+0.2i -j'. It can change while the graph runs.
    Constellation: a name in quotes, or a Constellation variable.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
    Code: a Convolutional Code variable, terminated or tail-biting.
    Order: an Interleaver Order variable as long as a frame of code bits.
    Iterations: 1 to 100. It can change while the graph runs.
    Equalizer: BCJR is the best; soft cancellation needs no trellis.
file_format: 1
