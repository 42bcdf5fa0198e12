# Written by tools/describe.py from blocks/chain.py.
id: commexam_chain_decoder
label: Chain Decoder
category: '[CommExam]/Modem'
flags: [python]
parameters:
- id: chain
  label: Chain
  dtype: raw
  default: '''1/2 | interleave | qpsk'''
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '1'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('chain') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.chain_decoder(
        chain=${chain},
        noise_variance=${noise_variance},
    )
  callbacks:
  - set_noise_variance(${noise_variance})
  - warn_fixed('chain', ${chain})
documentation: |-
  Runs the receive half of a chain, on the bursts of Chain Encoder.

  It follows the tags of Stream Receiver: noise_variance, channel, erasure, and
  stream_offset, by which it finds the start of a burst after joining late. If the chain
  has an equalizer, OFDM or a RAKE, switch off Equalize in Stream Receiver.

  Input: samples.
  Output: message bits.

  Parameters:
    Chain: a Chain variable, or its text in quotes.
    Noise variance: N0, until a tag gives it. It can change while the graph runs.
file_format: 1
