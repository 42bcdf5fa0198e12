# Written by tools/describe.py from blocks/stream.py.
id: commexam_stream_transmitter
label: Stream Transmitter
category: '[CommExam]/Modem'
flags: [python]
parameters:
- id: frame_len
  label: Frame length
  dtype: int
  default: '15360'
- id: period
  label: Period
  dtype: int
  default: '1'
  hide: ${ 'part' if period == 1 else 'none' }
- id: sps
  label: Samples per item
  dtype: int
  default: '2'
- id: rolloff
  label: Roll-off
  dtype: real
  default: '0.35'
  hide: ${ 'part' if rolloff == 0.35 else 'none' }
- id: training_len
  label: Training length
  dtype: int
  default: '20'
  hide: ${ 'part' if training_len == 20 else 'none' }
- id: training_interval
  label: Training interval
  dtype: int
  default: '256'
  hide: ${ 'part' if training_interval == 256 else 'none' }
- id: training_db
  label: Training level (dB)
  dtype: real
  default: '0.0'
  hide: ${ 'part' if training_db == 0.0 else 'none' }
- id: headroom_db
  label: Headroom (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if str(headroom_db) == 'None' else 'none' }
- id: padding
  label: Padding
  dtype: int
  default: '0'
  hide: ${ 'part' if padding == 0 else 'none' }
- id: idle_fill
  label: Idle fill
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(idle_fill) == 'False' else 'none' }
- id: max_wait
  label: Longest wait (s)
  dtype: real
  default: '0.5'
  hide: ${ 'part' if max_wait == 0.5 else 'none' }
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('frame_len', 'period', 'sps', 'rolloff', 'training_len', 'training_interval',
  'training_db', 'padding', 'idle_fill', 'max_wait') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.stream_transmitter(
        frame_len=${frame_len},
        period=${period},
        sps=${sps},
        rolloff=${rolloff},
        training_len=${training_len},
        training_interval=${training_interval},
        training_db=${training_db},
        headroom_db=${headroom_db},
        padding=${padding},
        idle_fill=${idle_fill},
        max_wait=${max_wait},
    )
  callbacks:
  - set_headroom_db(${headroom_db})
  - warn_fixed('frame_len', ${frame_len})
  - warn_fixed('period', ${period})
  - warn_fixed('sps', ${sps})
  - warn_fixed('rolloff', ${rolloff})
  - warn_fixed('training_len', ${training_len})
  - warn_fixed('training_interval', ${training_interval})
  - warn_fixed('training_db', ${training_db})
  - warn_fixed('padding', ${padding})
  - warn_fixed('idle_fill', ${idle_fill})
  - warn_fixed('max_wait', ${max_wait})
documentation: |-
  Carries any complex stream across a radio, for Stream Receiver to give back item for
  item.

  It cuts the items into frames, adds a preamble, a header and blocks of training, and
  shapes all with a root-raised cosine pulse. For a radio, give it a Headroom.

  Input: items of any power: the output of a mapper, an encoder, a modulator or a pulse
    shaper. Their tags are not sent.
  Output: samples. Each frame starts with a packet_len tag, counted in samples.

  Parameters:
    Frame length: the items in a frame, 1 to 65535.
    Period: the frame length is rounded to a multiple of this. Give the items of an OFDM
      symbol, a codeword or an interleaver, so that a receiver that joins late starts in
      step.
    Samples per item: 2 to 64.
    Roll-off: of the pulse, 0.15 to 1.
    Training length: the symbols in a block of training, a multiple of 4 up to 64. The
      channel may have one tap more than this.
    Training interval: the items between blocks of training, a power of two from 16 to
      2048. Phase noise and fast fading need a shorter one.
    Training level (dB): how much stronger than the items the training is, 0 to 30. Raise
      it for a chain that works below an SNR of -1 dB per item, such as one that spreads.
    Headroom (dB): how far the peaks lie below 1, where a radio clips; 3 suits a radio.
      With None, noise of variance N0 on the samples is N0 on the items. It can change
      while the graph runs.
    Padding: zeros after each frame, counted in its packet_len.
    Idle fill: sends zeros while there are no items. A HackRF or a Pluto holds a short
      burst back until its buffer is full, so they need it behind a source that pauses.
    Longest wait (s): items that have waited so many seconds for their frame to fill go
      out in a short frame.
file_format: 1
