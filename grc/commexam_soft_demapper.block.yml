# Written by tools/describe.py from blocks/modulation.py.
id: commexam_soft_demapper
label: Soft Demapper
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: '''16qam'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''256qam''', '''4pam''', '''8pam''',
    '''8qam''', '''32cross''', '''v29''']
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
- id: priors
  label: Priors
  dtype: raw
  default: None
  hide: ${ 'part' if str(priors) == 'None' else 'none' }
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
    commexam.soft_demapper(
        constellation=${constellation},
        noise_variance=${noise_variance},
        method='${method}',
        priors=${priors},
    )
  callbacks:
  - set_constellation(${constellation})
  - set_method('${method}')
  - set_noise_variance(${noise_variance})
  - set_priors(${priors})
documentation: |-
  Gives the log-likelihood ratio (LLR) of each bit of each symbol, in white Gaussian
  noise.

  It follows the noise_variance tags, and the gain of a channel tag with one tap. Behind
  OFDM Equalizer it weighs each carrier by its own noise.

  Input: symbols, at the scale of the constellation.
  Output: LLRs, ln(P1/P0): positive means 1.

  Parameters:
    Constellation: a name in quotes, or a Constellation variable. It can change while the
      graph runs.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
    Method: Exact sums over the points; Max-log takes the likeliest, and is faster. It can
      change while the graph runs.
    Priors: the probability of each point, or None for equal ones. It can change while the
      graph runs.
file_format: 1
