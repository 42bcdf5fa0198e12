# Written by tools/describe.py from blocks/pcm.py.
id: commexam_pcm_decoder
label: PCM Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: quantizer
  label: Quantizer
  dtype: raw
  default: commexam.Quantizer.mu_law(8)
- id: word_bits
  label: Word bits
  dtype: raw
  default: None
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: float
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('word_bits') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.pcm_decoder(
        quantizer=${quantizer},
        word_bits=${word_bits},
    )
  callbacks:
  - set_quantizer(${quantizer})
  - warn_fixed('word_bits', ${word_bits})
documentation: |-
  Gives the level for each word of PCM Encoder. A partial last word is completed with
  zeros.

  Input: bits, from the start of a word on.
  Output: real samples.

  Parameters:
    Quantizer: that of the encoder. It can change while the graph runs.
    Word bits: that of the encoder.
file_format: 1
