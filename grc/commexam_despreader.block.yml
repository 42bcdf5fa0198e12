id: commexam_despreader
label: Despreader
category: '[CommExam]/Spread Spectrum'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: commexam.SpreadingCode.m_sequence(5)

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

templates:
  imports: from gnuradio import commexam
  make: |-
    commexam.despreader(code=${code})

documentation: |-
  Correlates each symbol's chips with the code. It does not search for the start of the
  code: over the air, use Packet Receiver with the mode dsss-1/2.

  Input: chips, without pilots.
  Output: a symbol for each code length begun.

  Parameters:
    Code: a Spreading Code variable.

file_format: 1
