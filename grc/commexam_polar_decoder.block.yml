# Written by tools/describe.py from blocks/polar.py.
id: commexam_polar_decoder
label: Polar Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.PolarCode(n=1024, k=512)
- id: list_size
  label: List size
  dtype: int
  default: '8'
- id: method
  label: Method
  dtype: enum
  default: min-sum
  options: [min-sum, exact]
  option_labels: [Min-sum, Exact]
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
    commexam.polar_decoder(
        code=${code},
        list_size=${list_size},
        method='${method}',
        error_output=${error_output},
    )
  callbacks:
  - set_list_size(${list_size})
  - set_method('${method}')
  - warn_fixed('code', ${code})
  - warn_fixed('error_output', ${error_output})
documentation: |-
  Decodes each n LLRs (soft bits) to k message bits, by successive cancellation with a
  list.

  It takes the likeliest path that passes the code's CRC. If none does, the word is
  counted as detected. Without a CRC no error is detected. The first input item must begin
  a word.

  A Function Probe on 'report' gives the totals: words and detected_words.

  Input: LLRs, positive for 1.
  Output out: message bits.
  Output errors: for each word, -1 if it failed the CRC, and otherwise 0.

  Parameters:
    Code: a Polar Code variable.
    List size: the paths to keep, from 1 to 32. With 1 it is plain successive
      cancellation. It can change while the graph runs.
    Method: min-sum takes LLRs of any scale. Exact needs true LLRs, gains a few hundredths
      of a dB and is slower. It can change while the graph runs.
    Error output: adds the output 'errors'.
file_format: 1
