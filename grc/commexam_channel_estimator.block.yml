# Written by tools/describe.py from blocks/equalization/estimator.py.
id: commexam_channel_estimator
label: Channel Estimator
category: '[CommExam]/Equalization'
flags: [python]
parameters:
- id: training
  label: Training
  dtype: raw
  default: '[1, 1, 1, 1, -1, -1, -1, 1, -1, -1, 1, 1, -1, 1, -1]'
- id: ntaps
  label: Taps
  dtype: int
  default: '3'
- id: period
  label: Period
  dtype: raw
  default: None
- id: start
  label: Start
  dtype: int
  default: '0'
  hide: ${ 'part' if start == 0 else 'none' }
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
- domain: message
  id: estimate
  optional: true
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('training', 'period', 'start') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.channel_estimator(
        training=${training},
        ntaps=${ntaps},
        period=${period},
        start=${start},
    )
  callbacks:
  - set_ntaps(${ntaps})
  - warn_fixed('training', ${training})
  - warn_fixed('period', ${period})
  - warn_fixed('start', ${start})
documentation: |-
  Fits a channel to each training sequence by least squares.

  Connect both outputs straight to an equalizer, which then retunes at the first symbol
  after the training. The block does not search for the training: over the air, put it
  behind Stream Receiver.

  It warns if the samples do not fit the training, and sends no estimate that is mere
  chance.

  Input: one sample per symbol, with ISI and white noise.
  Output: the same samples.
  Output estimate: a dictionary of channel, noise_variance and sample, the first item
    after the training.

  Parameters:
    Training: the known symbols: from twice the taps to 8192.
    Taps: the length of the channel, 1 to 256. It can change while the graph runs.
    Period: symbols from one training to the next, or None for only one.
    Start: the item at which the first training begins.
file_format: 1
