# Written by tools/describe.py from blocks/spreading.py.
id: commexam_tracking_rake_receiver
label: Tracking RAKE Receiver
category: '[CommExam]/Spread Spectrum'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.SpreadingCode.m_sequence(5)
- id: pilot_spacing
  label: Pilot spacing
  dtype: int
  default: '8'
- id: max_delay
  label: Longest delay
  dtype: int
  default: '15'
- id: fingers
  label: Fingers
  dtype: int
  default: '4'
- id: memory
  label: Memory
  dtype: int
  default: '16'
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
    commexam.tracking_rake_receiver(
        code=${code},
        pilot_spacing=${pilot_spacing},
        max_delay=${max_delay},
        fingers=${fingers},
        memory=${memory},
        normalize=${normalize},
    )
  callbacks:
  - set_code(${code})
  - set_fingers(${fingers})
  - set_max_delay(${max_delay})
  - set_memory(${memory})
  - set_normalize(${normalize})
  - set_pilot_spacing(${pilot_spacing})
documentation: |-
  Finds the paths from the pilots of Spreader, follows them as they fade, come and go, and
  adds them by maximal-ratio combining. The pilots also give the carrier phase, so any
  constellation will do. A Function Probe can read paths(), the gain at each delay in use.

  Input: chips, with pilots.
  Output: the symbols, without pilots.

  Parameters:
    Code: a Spreading Code variable. It can change while the graph runs.
    Pilot spacing: the same as in Spreader, 1 to 1024. It can change while the graph runs.
    Longest delay: paths are sought from 0 to this many chips, at most 255. It can change
      while the graph runs.
    Fingers: the most paths to combine, 1 to 256. It can change while the graph runs.
    Memory: the pilots over which a gain is averaged, 2 to 1024: more for less noise,
      fewer for faster fading. It can change while the graph runs.
    Normalize: Yes gives the symbols at their own scale. No weights each by the power of
      the paths, as soft decisions on PSK in fading need. It can change while the graph
      runs.
file_format: 1
