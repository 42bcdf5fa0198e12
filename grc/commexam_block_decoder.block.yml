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
  option_labels: [Hard bits, Soft bits]
  option_attributes:
    item: [byte, float]
- id: method
  label: Method
  dtype: enum
  default: auto
  options: [auto, syndrome, algebraic, search]
  option_labels: [Automatic, Syndrome table, Algebraic (BCH), Search]
  hide: ${ 'all' if str(soft_input) == 'True' else 'part' }
- id: correct_up_to
  label: Correct up to
  dtype: raw
  default: None
  hide: ${ 'all' if str(soft_input) == 'True' else 'part' }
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
- label: out
  domain: stream
  dtype: byte
- label: errors
  domain: stream
  dtype: float
  hide: ${ not error_output }

asserts:
- ${ correct_up_to is None or 0 <= correct_up_to <= code.n }

templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.block_decoder(
        code=${code},
        soft_input=${soft_input},
        method='${'auto' if str(soft_input) == 'True' else method}',
        correct_up_to=${None if str(soft_input) == 'True' else correct_up_to},
        error_output=${error_output})

documentation: |-
  Turns each word of n bits into k message bits. A word with more errors than may be
  corrected counts as detected, and its message bits pass as they came. From soft bits the
  block always takes the likeliest codeword. The first input item must begin a word.

  A Function Probe on 'report' gives the totals of corrected and detected errors.

  Input: hard bits, or soft bits of any scale (positive means 1).
  Output: message bits, and if asked for, the errors of each word.

  Parameters:
    Code: a Block Code variable.
    Input: soft bits gain 1 to 2 dB. They need k <= 16, or a cyclic code with n - k <= 12.
    Method: a syndrome table needs n - k <= 20, algebraic decoding a BCH code, and a
      search what soft bits need. Automatic takes the first that applies.
    Correct up to: the most bits to flip in a word. None takes what the code guarantees, 0
      only detects, and n always takes a nearest codeword.
    Error output: adds an output with a number for each word: the bits corrected, or -1
      where errors were only detected.

file_format: 1
