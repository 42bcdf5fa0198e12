# Written by tools/describe.py from blocks/stream.py.
id: commexam_stream_receiver
label: Stream Receiver
category: '[CommExam]/Modem'
flags: [python]
parameters:
- id: equalize
  label: Equalize
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: sps
  label: Samples per item
  dtype: int
  default: '2'
- id: rolloff
  label: Roll-off
  dtype: real
  default: '0.35'
  hide: ${ 'part' if rolloff == 0.35 else 'none' }
- id: max_offset
  label: Carrier search
  dtype: raw
  default: None
  hide: ${ 'part' if str(max_offset) == 'None' else 'none' }
- id: max_fill
  label: Longest fill
  dtype: int
  default: '1048576'
  hide: ${ 'part' if max_fill == 1048576 else 'none' }
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
- domain: message
  id: reports
  optional: true
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('equalize', 'sps', 'rolloff', 'max_offset', 'max_fill') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.stream_receiver(
        equalize=${equalize},
        sps=${sps},
        rolloff=${rolloff},
        max_offset=${max_offset},
        max_fill=${max_fill},
    )
  callbacks:
  - warn_fixed('equalize', ${equalize})
  - warn_fixed('sps', ${sps})
  - warn_fixed('rolloff', ${rolloff})
  - warn_fixed('max_offset', ${max_offset})
  - warn_fixed('max_fill', ${max_fill})
documentation: |-
  Gives the items that Stream Transmitter was given: output item n is input item n, with
  timing, clock error, carrier, gain and DC removed. Lost items become zeros.

  Input: samples, at any level.
  Output: items. The first of each frame has the tags stream_offset (its index at the
    transmitter), noise_variance and channel. An erasure tag counts the zeros that stand
    in for lost items.
  Output reports: a dictionary for every frame: status, stream_offset, items, erased,
    snr_db, evm, noise_variance, frequency_offset, clock_ppm, level_db, restarted,
    skipped.

  Parameters:
    Equalize: removes multipath with an MMSE equalizer. Without it the output is the sent
      stream convolved with the channel tag, for an equalizer of your own.
    Samples per item: as at the transmitter.
    Roll-off: as at the transmitter. The rest of the format is read from each frame's
      header.
    Carrier search: the largest carrier offset to search for, 0 to 0.5 cycles per sample.
      None is 5 % of the item rate.
    Longest fill: the most zeros that stand in for one outage, up to 67108864. Beyond
      that, whole frames are left out, with a warning.
file_format: 1
