# Written by tools/describe.py from blocks/turbo.py.
id: commexam_bcjr_decoder
label: BCJR Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.ConvolutionalCode([0o13, 0o15], feedback=0o13)
- id: method
  label: Method
  dtype: enum
  default: exact
  options: [exact, max-log]
  option_labels: [Exact (log-MAP), Max-log]
- id: output
  label: Output
  dtype: enum
  default: posterior
  options: [posterior, extrinsic]
  option_labels: [A posteriori, Extrinsic]
- id: priors
  label: A priori input
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
inputs:
- domain: stream
  dtype: float
  label: in
- domain: stream
  dtype: float
  hide: ${ str(priors) in ['False'] }
  label: prior
outputs:
- domain: stream
  dtype: float
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('code', 'priors') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.bcjr_decoder(
        code=${code},
        method='${method}',
        output='${output}',
        priors=${priors},
    )
  callbacks:
  - warn_fixed('code', ${code})
  - warn_fixed('priors', ${priors})
documentation: |-
  Finds how likely each message bit of a convolutional code is (MAP decoding).

  Output n belongs to message bit n, and the last ones come out when the stream ends. A
  partial last step or frame is completed with erasures.

  Input: LLRs of the code bits, ln(P1/P0); if chosen, also an a priori LLR for each
    message bit.
  Output: LLRs of the message bits.

  Parameters:
    Code: a Convolutional Code variable.
    Method: Exact sums over all paths, and needs true LLRs. Max-log takes the best path,
      is faster, and takes any scale.
    Output: the extrinsic value leaves out the bit's own prior and its systematic bit.
    A priori input: adds the second input.
file_format: 1
