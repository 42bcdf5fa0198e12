# Written by tools/describe.py from blocks/multicarrier.py.
id: commexam_ofdm_demodulator
label: OFDM Demodulator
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
    commexam.ofdm_demodulator(
    % if plan == 'all':
        fft_len=${fft_len},
    % endif
    % if plan == 'all':
        cp_len=${cp_len},
    % endif
    % if plan != 'all':
        profile=${profile},
    % endif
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
  - |-
    % if plan == 'all':
    warn_fixed('fft_len', ${fft_len})\
    % else:
    name()\
    % endif
documentation: |-
  Drops the cyclic prefix, takes a unitary FFT and picks the data carriers.

  It does not search for the timing or the carrier: over the air, put it behind Stream
  Receiver. A partial last OFDM symbol is completed with zeros.

  It turns a channel tag into the carriers' gains, which the OFDM equalizers follow.

  Input: samples, from the start of a prefix on.
  Output: symbols, each times the channel's gain on its carrier.

  Parameters:
    Carriers: data on every carrier, in the order of the FFT, or the plan of a profile.
    FFT length: 1 to 65536.
    Prefix length: in samples, from 0 to the FFT length. It can change while the graph
      runs.
    Profile: an OFDM Profile variable. It can change while the graph runs.
file_format: 1
