# Written by tools/describe.py from blocks/cpm.py.
id: commexam_cpfsk_demodulator
label: CPFSK Demodulator
category: '[CommExam]/Continuous Phase'
flags: [python]
parameters:
- id: sps
  label: Samples per symbol
  dtype: int
  default: '4'
- id: index
  label: Modulation index
  dtype: real
  default: '0.5'
- id: order
  label: Order
  dtype: int
  default: '2'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: byte
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check() }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.cpfsk_demodulator(
        sps=${sps},
        index=${index},
        order=${order},
    )
  callbacks:
  - set_index(${index})
  - set_order(${order})
  - set_sps(${sps})
documentation: |-
  The optimum coherent demodulator for continuous-phase FSK: it finds the likeliest
  sequence with the Viterbi algorithm. It needs the modulator's timing and carrier phase:
  over the air, put it behind Stream Receiver. The index must be a fraction whose
  denominator, times the order, is 4096 or less.

  Input: samples, at any level.
  Output: bits, one per byte.

  Parameters:
    Samples per symbol: 2 to 1024, and more than the index times (order - 1). It can
      change while the graph runs.
    Modulation index: h, the tone spacing in symbol rates; 0.5 is MSK. It can change while
      the graph runs.
    Order: the number of tones: 2, 4, 8 or 16, with Gray labels. It can change while the
      graph runs.
file_format: 1
