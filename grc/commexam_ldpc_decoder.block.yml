# Written by tools/describe.py from blocks/ldpc.py.
id: commexam_ldpc_decoder
label: LDPC Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.LdpcCode.nr(k=1024, n=2048)
- id: iterations
  label: Iterations
  dtype: int
  default: '20'
- id: method
  label: Method
  dtype: enum
  default: min-sum
  options: [min-sum, sum-product]
  option_labels: [Corrected min-sum, Sum-product]
- id: error_output
  label: Error output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
inputs:
- domain: stream
  dtype: float
outputs:
- domain: stream
  dtype: byte
  label: out
- domain: stream
  dtype: float
  hide: ${ str(error_output) in ['False'] }
  label: errors
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('code', 'error_output') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.ldpc_decoder(
        code=${code},
        iterations=${iterations},
        method='${method}',
        error_output=${error_output},
    )
  callbacks:
  - set_iterations(${iterations})
  - set_method('${method}')
  - warn_fixed('code', ${code})
  - warn_fixed('error_output', ${error_output})
documentation: |-
  Decodes each n LLRs (soft bits) to k message bits, by layered belief propagation.

  A word stops as soon as it satisfies the parity checks. One that never does is counted
  as detected, and gives the decoder's last guess. The first input item must begin a word.

  A Function Probe on 'report' gives the totals: words, iterations and detected_words.

  Input: LLRs, positive for 1.
  Output out: message bits.
  Output errors: for each word, the iterations that it took, or -1 if decoding failed.

  Parameters:
    Code: an LDPC Code variable.
    Iterations: the most for one word, from 1 to 1000. It can change while the graph runs.
    Method: corrected min-sum takes LLRs of any scale. Sum-product needs true LLRs, gains
      up to 0.2 dB and is several times slower. It can change while the graph runs.
    Error output: adds the output 'errors'.
file_format: 1
