id: variable_commexam_fading
label: Fading
category: '[CommExam]/Channels'
flags: [show_id, python]

parameters:
- id: profile
  label: Profile
  dtype: enum
  default: eva
  options: [rayleigh, epa, eva, etu, tdl-a, tdl-b, tdl-c, tdl-d, tdl-e, tdl-a30, tdl-b100, tdl-c300, own]
  option_labels: [Flat Rayleigh, EPA, EVA, ETU, TDL-A, TDL-B, TDL-C, TDL-D, TDL-E, TDL-A30, TDL-B100,
    TDL-C300, Your own paths]
- id: sample_rate
  label: Sample rate
  dtype: real
  default: 1e6
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '5'
- id: delay_spread
  label: Delay spread (s)
  dtype: real
  default: 300e-9
  hide: ${ 'none' if len(profile) == 5 else 'all' }
- id: delays
  label: Delays (s)
  dtype: raw
  default: '[0, 1.5e-6]'
  hide: ${ 'none' if profile == 'own' else 'all' }
- id: powers_db
  label: Powers (dB)
  dtype: raw
  default: '[0, -3]'
  hide: ${ 'none' if profile == 'own' else 'all' }
- id: k_db
  label: Rice factor (dB)
  dtype: raw
  default: None
  hide: ${ 'none' if profile == 'own' else 'all' }

value: ${ commexam.Fading(delays, powers_db, sample_rate, doppler_hz, k_db) if profile == 'own' else
  commexam.Fading.named(str(profile), sample_rate, doppler_hz, delay_spread if len(profile) == 5 else None) }

templates:
  imports: from gnuradio import commexam
  var_make: |-
    self.${id} = ${id} = \
    % if profile == 'own':
    commexam.Fading(${delays}, ${powers_db}, ${sample_rate}, ${doppler_hz}, ${k_db})
    % else:
    commexam.Fading.named('${profile}', ${sample_rate}, ${doppler_hz}, ${delay_spread if len(str(profile)) == 5 else None})
    % endif
  callbacks:
  - |-
    self.set_${id}(
    % if profile == 'own':
    commexam.Fading(${delays}, ${powers_db}, ${sample_rate}, ${doppler_hz}, ${k_db})
    % else:
    commexam.Fading.named('${profile}', ${sample_rate}, ${doppler_hz}, ${delay_spread if len(str(profile)) == 5 else None})
    % endif
    )

documentation: |-
  Paths that fade independently, for the Fading field of Channel and Eb/N0 Channel. Their mean power
  is 1.

  Parameters:
    Profile: a standard power delay profile of 3GPP, or your own.
    Sample rate: of the stream that fades.
    Doppler (Hz): the largest shift, up to a tenth of the sample rate. At 0 the gains stand still.
    Delay spread (s): the RMS value, for TDL-A to TDL-E.
    Delays (s): of your paths. They need not be whole samples.
    Powers (dB): their mean powers.
    Rice factor (dB): gives the first path a steady part; None for none.

file_format: 1
