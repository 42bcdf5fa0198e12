# Written by tools/describe.py from blocks/chain.py.
id: commexam_chain_encoder
label: Chain Encoder
category: '[CommExam]/Modem'
flags: [python]
parameters:
- id: chain
  label: Chain
  dtype: raw
  default: '''1/2 | interleave | qpsk'''
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('chain') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.chain_encoder(
        chain=${chain},
    )
  callbacks:
  - warn_fixed('chain', ${chain})
documentation: |-
  Runs the transmit half of a chain, which may hold your own code.

  It works in bursts of whole frames, each of which can be decoded alone: a convolutional
  code is terminated in each frame. A partial last burst is completed with zeros.

  Input: bits, one per byte, 0 or 1.
  Output: samples, for a channel or for Stream Transmitter.

  Parameters:
    Chain: a Chain variable, or its text in quotes.
file_format: 1
