# Written by tools/describe.py from blocks/synchronizers.py.
id: commexam_level_control
label: Level Control
category: '[CommExam]/Synchronizers'
flags: [python]
parameters:
- id: sps
  label: Samples per symbol
  dtype: real
  default: '5.0'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('sps') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.level_control(
        sps=${sps},
    )
  callbacks:
  - warn_fixed('sps', ${sps})
documentation: |-
  Removes DC, brings the mean magnitude to 1 and clips clicks at 4, so that a loud burst
  or loud noise does not outweigh a weak frame in the blocks that follow. It averages over
  32 symbols before and after each sample, so it needs no time to settle.

  Input: samples at any level. Put Float To Complex ahead of it for audio.
  Output: samples.

  Parameters:
    Samples per symbol: 2 to 2000, whole or not.
file_format: 1
