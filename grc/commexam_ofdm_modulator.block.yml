# Written by tools/describe.py from blocks/multicarrier.py.
id: commexam_ofdm_modulator
label: OFDM Modulator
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
  default: '0'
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
    commexam.ofdm_modulator(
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
    )
  callbacks:
  - |-
    % if plan == 'all':
    set_cp_len(${cp_len})\
    % else:
    name()\
    % endif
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
  Puts symbols on the data carriers, adds any pilots, takes a unitary inverse FFT and adds
  the cyclic prefix. A partial last OFDM symbol is completed with zeros.

  Input: symbols.
  Output: samples.

  Parameters:
    Carriers: data on every carrier, in the order of the FFT, or the plan of a profile.
    FFT length: 1 to 65536.
    Prefix length: in samples, from 0 to the FFT length. It can change while the graph
      runs.
    Profile: an OFDM Profile variable. It can change while the graph runs.
    Training period: for OFDM Channel Estimator, one training symbol precedes this many
      OFDM symbols, up to 1024, and a partial last frame is completed too. 0 sends none.
      It can change while the graph runs.
file_format: 1
