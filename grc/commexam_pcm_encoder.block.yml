# Written by tools/describe.py from blocks/pcm.py.
id: commexam_pcm_encoder
label: PCM Encoder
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
  dtype: float
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('word_bits') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.pcm_encoder(
        quantizer=${quantizer},
        word_bits=${word_bits},
    )
  callbacks:
  - set_quantizer(${quantizer})
  - warn_fixed('word_bits', ${word_bits})
documentation: |-
  Quantises each sample, and gives the number of its level, first bit most significant.

  Input: real samples.
  Output: bits.

  Parameters:
    Quantizer: commexam.Quantizer.uniform(8, 1.0), .mu_law(8), .a_law(8), or .lloyd_max(4,
      samples). It can change while the graph runs.
    Word bits: zeros fill each word to this length, so that a slider can change the bits
      of the quantiser. By default it is the bits of the first one.
file_format: 1
