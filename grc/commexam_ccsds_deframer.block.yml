# Written by tools/describe.py from blocks/synchronizers.py.
id: commexam_ccsds_deframer
label: CCSDS Deframer
category: '[CommExam]/Synchronizers'
flags: [python]
parameters:
- id: frame_bytes
  label: Frame bytes
  dtype: int
  default: '223'
- id: reed_solomon
  label: Reed-Solomon
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
inputs:
- domain: stream
  dtype: float
outputs:
- domain: stream
  dtype: byte
  optional: true
- domain: message
  id: pdus
  optional: true
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('frame_bytes', 'reed_solomon') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.ccsds_deframer(
        frame_bytes=${frame_bytes},
        reed_solomon=${reed_solomon},
    )
  callbacks:
  - warn_fixed('frame_bytes', ${frame_bytes})
  - warn_fixed('reed_solomon', ${reed_solomon})
documentation: |-
  Decodes the frames of the CCSDS concatenated code: the sync word 1ACFFC1D, scrambled
  bytes with Reed-Solomon parity, and the K=7 code of rate 1/2 over both.

  For each frame it finds by itself whether the K=7 code is used, the polarity, the
  pairing of the code bits, the order of the code's two outputs, which of them is
  inverted, whether the bits were differentially encoded, and the Reed-Solomon code, (255,
  223) or (255, 239), with its basis.

  Input: LLRs of any scale, one per code bit.
  Output: the corrected bytes of each frame whose parity holds, with a packet_len tag.
  Output pdus: the same. The metadata has symbol, the index of the frame's first LLR, and
    corrected, a count of bytes.

  Parameters:
    Frame bytes: the data bytes of a frame, or those and the parity bytes if you want
      both. Longer frames, of up to 2040 bytes, are the fewest interleaved codewords that
      hold them.
    Reed-Solomon: without it, Frame bytes may be up to 65536, and that many are given
      unchecked after each sync word that has at most one wrong bit.
file_format: 1
