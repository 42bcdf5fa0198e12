id: variable_commexam_quantizer
label: Quantizer
category: '[CommExam]/Coding'
flags: [show_id, python]

parameters:
- id: law
  label: Law
  dtype: enum
  default: mu_law
  options: [uniform, mu_law, a_law]
  option_labels: [Uniform, μ-law, A-law]
- id: bits
  label: Bits
  dtype: int
  default: '8'
- id: peak
  label: Peak
  dtype: real
  default: '1.0'

value: ${ getattr(commexam.Quantizer, str(law))(bits, peak=peak) }

templates:
  imports: from gnuradio import commexam
  var_make: |-
    self.${id} = ${id} = commexam.Quantizer.${law}(${bits}, peak=${peak})
  callbacks:
  - |-
    self.set_${id}(commexam.Quantizer.${law}(${bits}, **{'peak': ${peak}})
    )

documentation: |-
  The levels of PCM Encoder and PCM Decoder.

  Parameters:
    Law: equal steps, or finer ones for small samples.
    Bits: for each sample, 1 to 16.
    Peak: the range is from minus this to this.

file_format: 1
