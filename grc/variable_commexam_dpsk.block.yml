id: variable_commexam_dpsk
label: Differential PSK
category: '[CommExam]/Modulation'
flags: [show_id, python]

parameters:
- id: kind
  label: Modulation
  dtype: string
  default: dqpsk
  options: [dbpsk, dqpsk, pi/4-dqpsk, d8psk]

value: ${ commexam.Dpsk(kind) }

templates:
  imports: from gnuradio import commexam
  var_make: |-
    self.${id} = ${id} = commexam.Dpsk(${kind})
  callbacks:
  - |-
    self.set_${id}(commexam.Dpsk(${kind})
    )

documentation: |-
  One choice of differential PSK for a DPSK Modulator and its demodulator.

  Parameters:
    Modulation: dbpsk has phase steps of 0 and 180 degrees, dqpsk of multiples of 90,
      pi/4-dqpsk of odd multiples of 45, and d8psk of all multiples of 45.

file_format: 1
