# Written by tools/describe.py from blocks/coding.py.
id: commexam_code_synchronizer
label: Code Synchronizer
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.ConvolutionalCode([0o171, 0o133])
- id: constellation
  label: Constellation
  dtype: raw
  default: '''qpsk'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''256qam''', '''4pam''', '''8pam''',
    '''8qam''', '''32cross''', '''v29''']
- id: any_outputs
  label: Any output order
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(any_outputs) == 'False' else 'none' }
inputs:
- domain: stream
  dtype: complex
- domain: message
  id: next
  optional: true
outputs:
- domain: stream
  dtype: float
- domain: message
  id: lock
  optional: true
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('code', 'constellation', 'any_outputs') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.code_synchronizer(
        code=${code},
        constellation=${constellation},
        any_outputs=${any_outputs},
    )
  callbacks:
  - warn_fixed('code', ${code})
  - warn_fixed('constellation', ${constellation})
  - warn_fixed('any_outputs', ${any_outputs})
documentation: |-
  Aligns a stream that has no preamble with its convolutional code, for Viterbi Decoder.

  It finds and follows the rotation that a Costas loop leaves, an inverted spectrum, the
  pairing of the bits and the phase of the puncturing. Many codes, such as (171, 133),
  cannot tell a turn by 180 degrees, which then inverts the decoded bits: use differential
  coding or a sync word. At each change, the message port lock and a tag code_lock
  give a dictionary with locked, rotation in degrees, inverted_spectrum, offset in
  bits, and ambiguous.

  A punctured code may fit two alignments that give different messages, as rate 3/4 does
  with an inverted spectrum. The block then takes the plainer, sets ambiguous, and
  warns. If your sync word does not appear, send any message to the port next, or call
  try_next().

  Input: symbols of any gain, one sample each, behind timing and carrier recovery.
  Output: LLRs, in whole periods of the puncturing. Erasures fill in for the bits that
    were missed before the stream began.

  Parameters:
    Code: a Convolutional Code variable, for a stream rather than frames.
    Constellation: a name in quotes, or a Constellation variable.
    Any output order: for rate 1/2, also try the two outputs swapped, and the second
      inverted. The dictionary tells of them as swapped_outputs and
      second_output_inverted.
file_format: 1
