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
  options: [max-log, exact]
  option_labels: [Max-log, Exact (log-MAP)]
- id: scaling
  label: Extrinsic scaling
  dtype: raw
  default: None
  hide: part
- id: output
  label: Output
  dtype: enum
  default: bits
  options: [bits, soft, iterations]
  option_labels: [Bits, Soft bits, Each iteration]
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
- ${ 1 <= iterations <= 100 }
- ${ scaling is None or 0 <= scaling <= 1 }

templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.turbo_decoder(
        code=${code},
        iterations=${iterations},
        early_stop=${early_stop},
        method='${method}',
        scaling=${scaling},
        output='${output}')
  callbacks:
  - set_iterations(${iterations})
  - set_early_stop(${early_stop})
  - set_scaling(${scaling})

documentation: |-
  Decodes frames of a turbo code: two BCJR decoders take turns and hand each other what
  they learn. A partial last frame is completed with erasures. Iterations, early stop and
  scaling can change while the graph runs.

  Input: soft bits, ln(P1/P0): positive means 1.
  Output: the message.

  Parameters:
    Code: a Turbo Code variable.
    Iterations: 1 to 100; fixed if the output has a value for each.
    Early stop: leave a frame once neither decoder overturns a bit.
    Method: Max-log takes soft bits of any scale. Exact needs true ones, gains about 0.1
      dB and is far slower.
    Extrinsic scaling: 0 to 1; None is 0.75 for Max-log and 1 for Exact.
    Output: decisions, soft bits, or for each bit a vector of its soft bits after each
      iteration.

file_format: 1
