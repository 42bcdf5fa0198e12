# Written by tools/describe.py from blocks/turbo.py.
id: commexam_turbo_decoder
label: Turbo Decoder
category: '[CommExam]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.TurboCode.lte(1024)
- id: iterations
  label: Iterations
  dtype: int
  default: '6'
- id: early_stop
  label: Early stop
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: method
  label: Method
  dtype: enum
  default: max-log
  options: [max-log, max-log-8bit, exact]
  option_labels: [Max-log, 'Max-log, 8 bits', Exact (log-MAP)]
- id: scaling
  label: Extrinsic scaling
  dtype: raw
  default: None
  hide: ${ 'part' if str(scaling) == 'None' else 'none' }
- id: output
  label: Output
  dtype: enum
  default: bits
  options: [bits, soft, iterations]
  option_labels: [Bits, LLRs, Each iteration]
  option_attributes:
    item: [byte, float, float]
inputs:
- domain: stream
  dtype: float
outputs:
- domain: stream
  dtype: ${ output.item }
  vlen: ${ iterations if output == 'iterations' else 1 }
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.turbo_decoder(
        code=${code},
        iterations=${iterations},
        early_stop=${early_stop},
        method='${method}',
        scaling=${scaling},
        output='${output}',
    )
  callbacks:
  - set_code(${code})
  - set_early_stop(${early_stop})
  - set_iterations(${iterations})
  - set_method('${method}')
  - set_scaling(${scaling})
documentation: |-
  Decodes frames of a turbo code: two BCJR decoders take turns and exchange extrinsic
  LLRs.

  A partial last frame is completed with erasures.

  Input: LLRs, ln(P1/P0): positive means 1.
  Output: the message.

  Parameters:
    Code: a Turbo Code variable. It can change while the graph runs.
    Iterations: 1 to 100. A vector output keeps its first length, and then shows the last
      iterations, or repeats the last one. It can change while the graph runs.
    Early stop: leave a frame once neither decoder changes a decision. It can change while
      the graph runs.
    Method: Max-log takes LLRs of any scale; in 8 bits it is faster and loses about 0.02
      dB. Exact needs true LLRs, gains about 0.1 dB and is far slower. It can change while
      the graph runs.
    Extrinsic scaling: 0 to 1; None is 0.75 for Max-log and 1 for Exact. It can change
      while the graph runs.
    Output: decisions, LLRs, or for each bit a vector of its LLRs after each iteration.
file_format: 1
