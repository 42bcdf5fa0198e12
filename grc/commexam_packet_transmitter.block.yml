# Written by tools/describe.py from blocks/modem.py.
id: commexam_packet_transmitter
label: Packet Transmitter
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
inputs:
- domain: message
  id: pdus
  optional: false
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('padding', 'idle_fill') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.packet_transmitter(
        mode=${mode},
        headroom_db=${headroom_db},
        padding=${padding},
        idle_fill=${idle_fill},
    )
  callbacks:
  - set_headroom_db(${headroom_db})
  - set_mode(${mode})
  - warn_fixed('padding', ${padding})
  - warn_fixed('idle_fill', ${idle_fill})
documentation: |-
  Sends each PDU as one burst: preamble, header, and the payload with its CRC-32.

  A burst has a mean power of 1 or less, which a radio would clip: give it a Headroom.

  Input pdus: PDUs of up to 16384 bytes (4091 for OFDM), or text from a QT GUI Message
    Edit Box, which is sent as UTF-8. Any other message is dropped with a warning, and
    counted.
  Output: samples. Each burst starts with a packet_len tag, counted in samples. Give that
    name to a USRP sink, but not to a Soapy sink, which in GNU Radio 3.10.5 then drops
    bursts.

  Parameters:
    Mode: a name in quotes; a Modem Mode variable, which also sets samples per symbol and
      more; or a Chain variable. It can change while the graph runs.
    Headroom (dB): how far the usual peaks lie below 1, where a radio clips; 3 suits a
      radio. None leaves the level as it is. It can change while the graph runs.
    Padding: zeros after each burst, counted in its packet_len. About a millisecond of
      them keeps the end of a burst whole when a USRP switches its amplifier off.
    Idle fill: sends zeros while there is no PDU. A HackRF or a Pluto holds a short burst
      back until its buffer is full, so they need it.
file_format: 1
