id: commexam_packet_transmitter
label: Packet Transmitter
category: '[CommExam]/Modem'
flags: [python]

parameters:
- id: mode
  label: Mode
  dtype: raw
  default: '''qpsk-1/2'''
  options: ['''bpsk-1/2''', '''qpsk-1/2''', '''8psk-1/2''', '''8psk-2/3''', '''16qam-1/2''', '''16qam-3/4''',
    '''64qam-2/3''', '''qpsk''', '''16qam''']

inputs:
- domain: message
  id: pdus

outputs:
- domain: stream
  dtype: complex

templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.packet_transmitter(mode=${mode})
  callbacks:
  - set_mode(${mode})

documentation: |-
  Sends each PDU as one burst: preamble, header, and the payload with its CRC-32. A burst
  has a mean power of 1 or less; scale it down ahead of a radio, whose samples clip at 1.
  The mode can change while the graph runs.

  Input pdus: payloads of up to 16384 bytes (4091 for OFDM).
  Output: samples. Each burst starts with a packet_len tag, counted in samples.

  Parameters:
    Mode: a name in quotes, or a Modem Mode variable, which also sets samples a symbol and
      more.

file_format: 1
