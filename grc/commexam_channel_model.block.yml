# Written by tools/describe.py from blocks/channel.py.
id: commexam_channel_model
label: Channel
category: '[CommExam]/Channels'
flags: [python]
parameters:
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.0'
- id: echoes
  label: Channel taps
  dtype: raw
  default: '[1]'
- id: frequency_offset
  label: Carrier offset
  dtype: real
  default: '0.0'
- id: phase
  label: Phase
  dtype: real
  default: '0.0'
  hide: ${ 'part' if phase == 0.0 else 'none' }
- id: clock_ppm
  label: Clock error (ppm)
  dtype: real
  default: '0.0'
  hide: ${ 'part' if clock_ppm == 0.0 else 'none' }
- id: delay
  label: Delay
  dtype: real
  default: '0.0'
  hide: ${ 'part' if delay == 0.0 else 'none' }
- id: gain_db
  label: Gain (dB)
  dtype: real
  default: '0.0'
  hide: ${ 'part' if gain_db == 0.0 else 'none' }
- id: dc_offset
  label: DC offset
  dtype: complex
  default: '0.0'
  hide: ${ 'part' if dc_offset == 0.0 else 'none' }
- id: seed
  label: Seed
  dtype: raw
  default: '0'
  hide: ${ 'part' if str(seed) == '0' else 'none' }
- id: doppler
  label: Doppler
  dtype: raw
  default: None
  hide: ${ 'part' if str(doppler) == 'None' else 'none' }
- id: spur_db
  label: Spur (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if str(spur_db) == 'None' else 'none' }
- id: spur_frequency
  label: Spur frequency
  dtype: real
  default: '0.1'
  hide: ${ 'part' if spur_frequency == 0.1 else 'none' }
- id: neighbour_db
  label: Neighbour (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if str(neighbour_db) == 'None' else 'none' }
- id: neighbour_frequency
  label: Neighbour frequency
  dtype: real
  default: '0.42'
  hide: ${ 'part' if neighbour_frequency == 0.42 else 'none' }
- id: neighbour_bandwidth
  label: Neighbour bandwidth
  dtype: real
  default: '0.1'
  hide: ${ 'part' if neighbour_bandwidth == 0.1 else 'none' }
- id: click_rate
  label: Click rate
  dtype: real
  default: '0.0'
  hide: ${ 'part' if click_rate == 0.0 else 'none' }
- id: click_db
  label: Click (dB)
  dtype: real
  default: '40.0'
  hide: ${ 'part' if click_db == 40.0 else 'none' }
- id: click_length
  label: Click length
  dtype: int
  default: '3'
  hide: ${ 'part' if click_length == 3 else 'none' }
- id: linewidth
  label: Phase noise linewidth
  dtype: real
  default: '0.0'
  hide: ${ 'part' if linewidth == 0.0 else 'none' }
- id: settling_offset
  label: Settling offset
  dtype: real
  default: '0.0'
  hide: ${ 'part' if settling_offset == 0.0 else 'none' }
- id: settling_time
  label: Settling time
  dtype: real
  default: '2000.0'
  hide: ${ 'part' if settling_time == 2000.0 else 'none' }
- id: collision_db
  label: Collision (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if str(collision_db) == 'None' else 'none' }
- id: collision_length
  label: Collision length
  dtype: int
  default: '100'
  hide: ${ 'part' if collision_length == 100 else 'none' }
- id: saturation_db
  label: Saturation (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if str(saturation_db) == 'None' else 'none' }
- id: iq_gain_db
  label: IQ gain imbalance (dB)
  dtype: real
  default: '0.0'
  hide: ${ 'part' if iq_gain_db == 0.0 else 'none' }
- id: iq_phase
  label: IQ phase imbalance
  dtype: real
  default: '0.0'
  hide: ${ 'part' if iq_phase == 0.0 else 'none' }
- id: inverted
  label: Inverted spectrum
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(inverted) == 'False' else 'none' }
- id: fading
  label: Fading
  dtype: raw
  default: None
  hide: ${ 'part' if str(fading) == 'None' else 'none' }
- id: replay
  label: Replay
  dtype: raw
  default: None
  hide: ${ 'part' if str(replay) == 'None' else 'none' }
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('seed', 'replay') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.channel_model(
        noise_variance=${noise_variance},
        echoes=${echoes},
        frequency_offset=${frequency_offset},
        phase=${phase},
        clock_ppm=${clock_ppm},
        delay=${delay},
        gain_db=${gain_db},
        dc_offset=${dc_offset},
        seed=${seed},
        doppler=${doppler},
        spur_db=${spur_db},
        spur_frequency=${spur_frequency},
        neighbour_db=${neighbour_db},
        neighbour_frequency=${neighbour_frequency},
        neighbour_bandwidth=${neighbour_bandwidth},
        click_rate=${click_rate},
        click_db=${click_db},
        click_length=${click_length},
        linewidth=${linewidth},
        settling_offset=${settling_offset},
        settling_time=${settling_time},
        collision_db=${collision_db},
        collision_length=${collision_length},
        saturation_db=${saturation_db},
        iq_gain_db=${iq_gain_db},
        iq_phase=${iq_phase},
        inverted=${inverted},
        fading=${fading},
        replay=${replay},
    )
  callbacks:
  - set_click_db(${click_db})
  - set_click_length(${click_length})
  - set_click_rate(${click_rate})
  - set_clock_ppm(${clock_ppm})
  - set_collision_db(${collision_db})
  - set_collision_length(${collision_length})
  - set_dc_offset(${dc_offset})
  - set_delay(${delay})
  - set_doppler(${doppler})
  - set_echoes(${echoes})
  - set_fading(${fading})
  - set_frequency_offset(${frequency_offset})
  - set_gain_db(${gain_db})
  - set_inverted(${inverted})
  - set_iq_gain_db(${iq_gain_db})
  - set_iq_phase(${iq_phase})
  - set_linewidth(${linewidth})
  - set_neighbour_bandwidth(${neighbour_bandwidth})
  - set_neighbour_db(${neighbour_db})
  - set_neighbour_frequency(${neighbour_frequency})
  - set_noise_variance(${noise_variance})
  - set_phase(${phase})
  - set_saturation_db(${saturation_db})
  - set_settling_offset(${settling_offset})
  - set_settling_time(${settling_time})
  - set_spur_db(${spur_db})
  - set_spur_frequency(${spur_frequency})
  - warn_fixed('seed', ${seed})
  - warn_fixed('replay', ${replay})
documentation: |-
  A simulated radio channel. It adds no delay of its own, and only a clock error changes
  the length of the stream.

  In order, it applies the transmitter's amplifier, settling carrier and collisions;
  multipath, delay and clock error; carrier offset and phase noise; interference, clicks
  and noise; and the receiver's IQ imbalance, inversion, gain and DC.

  Input: samples.
  Output: samples.

  Parameters:
    Noise variance: N0, of a complex sample, ahead of the gain. With symbols or pulses of
      unit energy it is 1 / (Es/N0). It can change while the graph runs.
    Channel taps: the channel taps, one per sample, up to 4096; they are not normalised.
      It can change while the graph runs.
    Carrier offset: in cycles per sample, -0.5 to 0.5. It can change while the graph runs.
    Phase: in radians. It can change while the graph runs.
    Clock error (ppm): positive where the transmitter's clock is the faster; up to 10000.
      It can change while the graph runs.
    Delay: in samples, whole or not; 0 to 4096. It can change while the graph runs.
    Gain (dB): scales signal and noise alike. It can change while the graph runs.
    DC offset: added last. It can change while the graph runs.
    Seed: of everything that is random. Channels with the same seed draw the same noise
      and fading. A NumPy Generator gives each channel a new seed, and so does None.
    Doppler: None for steady paths; 0 to 0.1 cycles per sample makes each tap fade on its
      own (Rayleigh, with Jakes's spectrum). It can change while the graph runs.
    Spur (dB): the power of a steady carrier, in dB relative to 1; None for none. It can
      change while the graph runs.
    Spur frequency: in cycles per sample, inside or outside the signal's band. It can
      change while the graph runs.
    Neighbour (dB): the power of a noise-like modulated signal, in dB relative to 1, or
      None. It can change while the graph runs.
    Neighbour frequency: its centre, in cycles per sample. It can change while the graph
      runs.
    Neighbour bandwidth: its full width, 0.005 to 1 cycles per sample. It can change while
      the graph runs.
    Click rate: impulse noise: the mean number of clicks per sample, 0 to 1. It can change
      while the graph runs.
    Click (dB): the power of a click, in dB relative to 1. It can change while the graph
      runs.
    Click length: in samples. It can change while the graph runs.
    Phase noise linewidth: of the phase noise, 0 to 0.1 cycles per sample: 3e-4 is 300 Hz
      at 1 MS/s. It can change while the graph runs.
    Settling offset: each burst's carrier starts this many cycles per sample off, and
      settles. A burst starts after 16 samples that are exactly 0. It can change while the
      graph runs.
    Settling time: the time constant of the settling, in samples. It can change while the
      graph runs.
    Collision (dB): the power, in dB relative to 1, of a noise-like signal that covers the
      start of each burst, as the end of a stronger frame would; None for none. It can
      change while the graph runs.
    Collision length: the samples that it covers. It can change while the graph runs.
    Saturation (dB): the output power at which the transmitter's amplifier saturates
      (Rapp's model), in dB relative to 1; None for a linear one. It can change while the
      graph runs.
    IQ gain imbalance (dB): the receiver's gain of Q over I, -20 to 20. It can change
      while the graph runs.
    IQ phase imbalance: the error of the right angle between I and Q, -1.5 to 1.5 radians.
      It can change while the graph runs.
    Inverted spectrum: I and Q are swapped, which inverts the spectrum. It can change
      while the graph runs.
    Fading: a Fading, whose paths act after the taps; None for none. It can change while
      the graph runs.
    Replay: a file from bert --save-channel. It sets the taps or the fading, and the
      noise variance unless that is given.
file_format: 1
