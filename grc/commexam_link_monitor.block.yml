# Written by tools/describe.py from blocks/monitor.py.
id: commexam_link_monitor
label: Link Monitor
category: '[CommExam]/Measurement'
flags: [python]
parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '0'
- id: window
  label: Window
  dtype: int
  default: '100'
inputs:
- domain: message
  id: reports
  optional: false
outputs:
- domain: stream
  dtype: float
  optional: true
  label: frames
- domain: stream
  dtype: float
  optional: true
  label: per
- domain: stream
  dtype: float
  optional: true
  label: snr_db
- domain: stream
  dtype: float
  optional: true
  label: evm
- domain: stream
  dtype: float
  optional: true
  label: offset
- domain: message
  id: text
  optional: true
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.link_monitor(
        sample_rate=${sample_rate},
        window=${window},
    )
  callbacks:
  - set_sample_rate(${sample_rate})
  - set_window(${window})
documentation: |-
  Shows how a link is doing, from the reports of a Stream Receiver or a Packet Receiver.

  A packet receiver cannot report a frame that it never detected, so only those that it
  did detect are in its packet error rate.

  Input: the receiver's reports.
  Outputs: for each frame, five floats for a QT GUI Number Sink or Time Sink: the frames
    so far, the packet error rate (PER), and the latest SNR in dB, EVM as a ratio and
    carrier offset. A figure is NaN until it is known, and again when frames stop coming.
    On text, all five as one line, for a QT GUI Message Edit Box.

  Parameters:
    Sample rate: the receiver's, for an offset in Hz; with 0 it is in cycles per sample.
      It can change while the graph runs.
    Window: the PER covers this many of the latest frames, 1 to 1000000. It can change
      while the graph runs.
file_format: 1
