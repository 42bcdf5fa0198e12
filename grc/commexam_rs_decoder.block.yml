# Written by tools/describe.py from blocks/reed_solomon.py.
id: commexam_rs_decoder
label: Reed-Solomon Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.ReedSolomonCode(255, 223)
- id: error_output
  label: Error output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: erasure_input
  label: Erasure input
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
inputs:
- domain: stream
  dtype: byte
  label: in
- domain: stream
  dtype: byte
  hide: ${ str(erasure_input) in ['False'] }
  label: erased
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
  fromlist=['check']).check('code', 'error_output', 'erasure_input') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.rs_decoder(
        code=${code},
        error_output=${error_output},
        erasure_input=${erasure_input},
    )
  callbacks:
  - warn_fixed('code', ${code})
  - warn_fixed('error_output', ${error_output})
  - warn_fixed('erasure_input', ${erasure_input})
documentation: |-
  Corrects each word that has e errors and f erasures with 2 e + f <= n - k.

  A word that cannot be corrected is counted as detected, and its message passes as it
  came. The first input item must begin a frame.

  A Function Probe on 'report' gives the totals: words, corrected_words, corrected_symbols
  and detected_words.

  Input in: code symbols, one per byte.
  Input erased: 1 for each symbol that is known to be unreliable, and 0 for the others.
  Output out: message symbols.
  Output errors: for each word, the symbols corrected, or -1 if it could not be corrected.

  Parameters:
    Code: a Reed-Solomon Code variable.
    Error output: adds the output 'errors'.
    Erasure input: adds the input 'erased'.
file_format: 1
