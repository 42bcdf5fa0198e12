# Written by tools/describe.py from blocks/cpm.py.
id: commexam_cpm_soft_demodulator
label: CPM Soft Demodulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: cpm
  label: CPM
  dtype: raw
  default: commexam.Cpm.gmsk(4)
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.1'
- id: method
  label: Method
  dtype: enum
  default: exact
  options: [exact, max-log]
  option_labels: [Exact, Max-log]
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: float
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.cpm_soft_demodulator(
        cpm=${cpm},
        noise_variance=${noise_variance},
        method='${method}',
    )
  callbacks:
  - set_cpm(${cpm})
  - set_method('${method}')
  - set_noise_variance(${noise_variance})
documentation: |-
  Gives the log-likelihood ratio (LLR) of each bit of a continuous-phase signal, with the
  BCJR algorithm. It needs the modulator's timing and carrier phase: over the air, put it
  behind Stream Receiver.

  It follows the noise_variance tags.

  Input: samples, with a signal of magnitude 1.
  Output: LLRs, ln(P1/P0): positive means 1.

  Parameters:
    CPM: a CPM variable. It can change while the graph runs.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
    Method: Exact sums over all paths; Max-log takes the likeliest, and is faster. It can
      change while the graph runs.
file_format: 1
