# Written by tools/describe.py from blocks/spreading.py.
id: commexam_rake_receiver
label: RAKE Receiver
category: '[CommExam]/Spread Spectrum'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.SpreadingCode.m_sequence(5)
- id: delays
  label: Path delays
  dtype: int_vector
  default: '[0, 3]'
- id: gains
  label: Path gains
  dtype: complex_vector
  default: '[0.8, 0.6j]'
- id: normalize
  label: Normalize
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(normalize) == 'True' else 'none' }
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.rake_receiver(
        code=${code},
        delays=${delays},
        gains=${gains},
        normalize=${normalize},
    )
  callbacks:
  - set_code(${code})
  - set_normalize(${normalize})
  - set_paths(${delays}, ${gains})
documentation: |-
  Despreads at the delay of each given path, and adds these fingers by maximal-ratio
  combining. The block has no delay.

  It follows the channel tags: each tap is a path.

  Input: chips, without pilots.
  Output: a symbol for each code length of chips.

  Parameters:
    Code: a Spreading Code variable. It can change while the graph runs.
    Path delays: 1 to 256 whole numbers of chips, each 0 to 4095. It can change while the
      graph runs.
    Path gains: a complex number for each delay. It can change while the graph runs.
    Normalize: Yes gives the symbols at their own scale. No weights each by the power of
      the paths, as soft decisions on PSK in fading need. It can change while the graph
      runs.
file_format: 1
