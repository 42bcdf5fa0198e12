# Written by tools/describe.py from blocks/modulation.py.
id: commexam_symbol_posteriors
label: Symbol Posteriors
category: '[CommExam]/Modulation'
flags: [python]
parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: '''8psk'''
  options: ['''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''', '''256qam''', '''4pam''', '''8pam''',
    '''8qam''', '''32cross''', '''v29''']
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '0.1'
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
  vlen: ${ (constellation if hasattr(constellation, 'order') else __import__('gnuradio.commexam').commexam.Constellation.named(constellation)).order
    }
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('constellation') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.symbol_posteriors(
        constellation=${constellation},
        noise_variance=${noise_variance},
        priors=${priors},
    )
  callbacks:
  - set_noise_variance(${noise_variance})
  - set_priors(${priors})
  - warn_fixed('constellation', ${constellation})
documentation: |-
  Gives the probability of each constellation point, given a symbol in white Gaussian
  noise.

  It follows the same tags as Soft Demapper.

  Input: symbols.
  Output: a vector for each symbol, in the order of the constellation's points.

  Parameters:
    Constellation: a name in quotes, or a Constellation variable.
    Noise variance: N0, the variance of a complex sample. It can change while the graph
      runs.
    Priors: the probability of each point, or None for equal ones. It can change while the
      graph runs.
file_format: 1
