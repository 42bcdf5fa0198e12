# Written by tools/describe.py from blocks/modem.py.
id: commexam_packet_receiver
label: Packet Receiver
category: '[CommExam]/Modem'
flags: [python]
parameters:
- id: mode
  label: Mode
  dtype: raw
  default: '''qpsk-1/2'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''bpsk-1/2''', '''qpsk-1/2''',
    '''qpsk-3/4''', '''8psk-1/2''', '''8psk-2/3''', '''16qam-1/2''', '''16qam-3/4''', '''64qam-2/3''',
    '''8psk-tcm''', '''16qam-tcm''', '''qpsk-turbo-1/3''', '''qpsk-ldpc-1/2''', '''16qam-ldpc-3/4''',
    '''ofdm-bpsk-1/2''', '''ofdm-bpsk-3/4''', '''ofdm-qpsk-1/2''', '''ofdm-qpsk-3/4''', '''ofdm-16qam-1/2''',
    '''ofdm-16qam-3/4''', '''ofdm-64qam-2/3''', '''ofdm-64qam-3/4''', '''ofdm''', '''msk-1/2''', '''gmsk-1/2''',
    '''dsss-1/2''']
- id: workers
  label: Workers
  dtype: int
  default: '1'
  hide: ${ 'part' if workers == 1 else 'none' }
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
  optional: true
  label: symbols
- domain: message
  id: pdus
  optional: true
- domain: message
  id: reports
  optional: true
- domain: message
  id: text
  optional: true
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('mode', 'workers') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.packet_receiver(
        mode=${mode},
        workers=${workers},
    )
  callbacks:
  - warn_fixed('mode', ${mode})
  - warn_fixed('workers', ${workers})
documentation: |-
  Finds the bursts of Packet Transmitter by itself: start, timing, carrier, gain, DC,
  noise and multipath. It takes every mode of the chosen mode's waveform, because each
  header names its own.

  Input: samples, at any level.
  Output symbols: the equalized payload symbols, for a constellation display.
  Output pdus: each payload whose check passes, with its report as metadata.
  Output reports: a dictionary for every frame, good or bad: status, sample, mode, snr_db,
    evm, frequency_offset, clock_ppm, level_db, inverted, impairment.
  Output text: each good payload as plain text, read as UTF-8, for a QT GUI Message Edit
    Box with Pair Mode off.

  Parameters:
    Mode: a name in quotes; a Modem Mode variable, which also sets samples per symbol and
      more; or a Chain variable.
    Workers: how many processes share the work, 1 to 16. Frames stay in order. Give more
      than 1 if the receiver falls behind a fast radio and the computer has cores to
      spare.
file_format: 1
