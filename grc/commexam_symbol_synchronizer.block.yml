# Written by tools/describe.py from blocks/synchronizers.py.
id: commexam_symbol_synchronizer
label: Symbol Synchronizer
category: '[CommExam]/Synchronizers'
flags: [python]
parameters:
- id: sps
  label: Samples per symbol
  dtype: real
  default: '5.0'
- id: pulse
  label: Pulse
  dtype: enum
  default: rrc
  options: [rrc, rectangular, msk]
  option_labels: [RRC, Rectangular, MSK or GMSK]
- id: rolloff
  label: Roll-off
  dtype: real
  default: '0.35'
  hide: ${ 'all' if not (pulse == 'rrc') else 'none' }
- id: memory
  label: Memory
  dtype: int
  default: '512'
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ not __import__('importlib.util').util.find_spec('gnuradio.commexam') or __import__('gnuradio.commexam.blocks._companion',
  fromlist=['check']).check('sps', 'rolloff', 'memory') }
templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.symbol_synchronizer(
        sps=${sps},
        pulse='${pulse}',
    % if pulse == 'rrc':
        rolloff=${rolloff},
    % endif
        memory=${memory},
    )
  callbacks:
  - warn_fixed('sps', ${sps})
  - |-
    % if pulse == 'rrc':
    warn_fixed('rolloff', ${rolloff})\
    % else:
    name()\
    % endif
  - warn_fixed('memory', ${memory})
documentation: |-
  A matched filter, and symbol timing from the spectral line at the symbol rate (the
  method of Oerder and Meyr). It looks ahead instead of locking a loop, so a burst needs
  no preamble. The output follows the input by up to 5000 symbols.

  Input: samples with their carrier near 0, or the output of an FM discriminator.
  Output: one item per symbol; for MSK, four, as the CPM demodulators take them. Tags are
    dropped.

  Parameters:
    Samples per symbol: 2 to 2000, whole or not, and right to 2 %.
    Pulse: the shape of a symbol. Rectangular suits FSK behind a discriminator.
    Roll-off: 0.1 to 1.
    Memory: the symbols on either side that the timing is averaged over, 16 to 2048. Short
      bursts need fewer, and weak signals more.
file_format: 1
