# Written by tools/describe.py from blocks/block_codes.py.
id: commexam_block_decoder
label: Block Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.BlockCode.hamming(3)
- id: soft_input
  label: Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Hard bits, LLRs]
  option_attributes:
    item: [byte, float]
- id: method
  label: Method
  dtype: enum
  default: auto
  options: [auto, syndrome, algebraic, search]
  option_labels: [Automatic, Syndrome table, Algebraic (BCH), Search]
  hide: ${ 'all' if not (str(soft_input) == 'False') else 'part' if str(method) == 'auto' else 'none'
    }
- id: correct_up_to
  label: Correct up to
  dtype: raw
  default: None
  hide: ${ 'all' if not (str(soft_input) == 'False') else 'part' if str(correct_up_to) == 'None' else
    'none' }
- id: error_output
  label: Error output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
inputs:
- domain: stream
  dtype: ${ soft_input.item }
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
  fromlist=['check']).check('code', 'soft_input', 'correct_up_to', 'error_output') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.block_decoder(
        code=${code},
        soft_input=${soft_input},
    % if str(soft_input) == 'False':
        method='${method}',
    % endif
    % if str(soft_input) == 'False':
        correct_up_to=${correct_up_to},
    % endif
        error_output=${error_output},
    )
  callbacks:
  - warn_fixed('code', ${code})
  - warn_fixed('soft_input', ${soft_input})
  - |-
    % if str(soft_input) == 'False':
    warn_fixed('correct_up_to', ${correct_up_to})\
    % else:
    name()\
    % endif
  - warn_fixed('error_output', ${error_output})
documentation: |-
  Turns each word of n bits into k message bits.

  A word with more errors than may be corrected counts as detected, and its message bits
  pass as they came. From LLRs the block always takes the likeliest codeword. The first
  input item must begin a word.

  A Function Probe on 'report' gives the totals: words, corrected_words, corrected_bits
  and detected_words.

  Input: hard bits, or LLRs (soft bits) of any scale, positive for 1.
  Output out: message bits.
  Output errors: for each word, the bits corrected, or -1 if its errors were only
    detected.

  Parameters:
    Code: a Block Code variable.
    Input: LLRs gain 1 to 2 dB. They need k <= 16, or a cyclic code with n - k <= 12.
    Method: a syndrome table needs n - k <= 20, and algebraic decoding needs a BCH code. A
      search has the same limits as LLRs. Automatic takes the first that applies.
    Correct up to: the most bits to flip in a word. None takes what the code guarantees, 0
      only detects, and n always takes a nearest codeword.
    Error output: adds the output 'errors'.
file_format: 1
