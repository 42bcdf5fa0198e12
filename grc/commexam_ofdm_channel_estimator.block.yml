# Written by tools/describe.py from blocks/multicarrier.py.
id: commexam_ofdm_channel_estimator
label: OFDM Channel Estimator
category: '[CommExam]/Multicarrier'
flags: [python]
parameters:
- id: plan
  label: Carriers
  dtype: enum
  default: all
  options: [all, profile]
  option_labels: [All data, From a profile]
- id: fft_len
  label: FFT length
  dtype: int
  default: '64'
  hide: ${ 'all' if not (plan == 'all') else 'none' }
- id: cp_len
  label: Prefix length
  dtype: int
  default: '16'
  hide: ${ 'all' if not (plan == 'all') else 'none' }
- id: profile
  label: Profile
  dtype: raw
  default: commexam.OfdmProfile()
  hide: ${ 'all' if not (plan != 'all') else 'none' }
- id: training_period
  label: Training period
  dtype: int
  default: '16'
- id: ntaps
  label: Channel taps
  dtype: raw
  default: None
  hide: ${ 'part' if str(ntaps) == 'None' else 'none' }
- id: memory
  label: Memory
  dtype: int
  default: '8'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('fft_len') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.ofdm_channel_estimator(
    % if plan == 'all':
        fft_len=${fft_len},
    % endif
    % if plan == 'all':
        cp_len=${cp_len},
    % endif
    % if plan != 'all':
        profile=${profile},
    % endif
        training_period=${training_period},
        ntaps=${ntaps},
        memory=${memory},
    )
  callbacks:
  - |-
    % if plan == 'all':
    set_cp_len(${cp_len})\
    % else:
    name()\
    % endif
  - set_memory(${memory})
  - set_ntaps(${ntaps})
  - |-
    % if plan != 'all':
    set_profile(${profile})\
    % else:
    name()\
    % endif
  - set_training_period(${training_period})
  - |-
    % if plan == 'all':
    warn_fixed('fft_len', ${fft_len})\
    % else:
    name()\
    % endif
documentation: |-
  Takes the place of OFDM Demodulator where the channel is not known.

  It fits channel taps to each training symbol, or to the pilots if there is no training,
  and tags each frame with its carriers' gains and its noise variance. OFDM Equalizer and
  OFDM Soft Equalizer follow those tags. Pilots also take out each OFDM symbol's common
  phase error.

  Input: samples, from the start of a frame on.
  Output: the symbols without the training, not yet equalized.

  Parameters:
    Carriers: data on every carrier, in the order of the FFT, or the plan of a profile.
    FFT length: up to 4096.
    Prefix length: in samples, from 0 to the FFT length. It can change while the graph
      runs.
    Profile: an OFDM Profile variable. It can change while the graph runs.
    Training period: the same as in OFDM Modulator. With 0, each 16 OFDM symbols give an
      estimate from their pilots, which resolve no more taps than there are pilots. It can
      change while the graph runs.
    Channel taps: the length of the channel, up to 512, or None for all that the prefix
      covers. Fewer taps give a less noisy estimate. It can change while the graph runs.
    Memory: the frames over which the estimate is averaged, 1 to 1024. A channel that
      jumps starts the average anew. It can change while the graph runs.
file_format: 1
