id: variable_commexam_ldpc_code
label: LDPC Code
category: '[CommExam]/Coding'
flags: [show_id, python]

parameters:
- id: kind
  label: Type
  dtype: enum
  default: nr
  options: [nr, matrix]
  option_labels: [5G NR, Alist file or matrix]
- id: k
  label: Message bits k
  dtype: int
  default: '1024'
  hide: ${ 'none' if kind == 'nr' else 'all' }
- id: n
  label: Code bits n
  dtype: int
  default: '2048'
  hide: ${ 'none' if kind == 'nr' else 'all' }
- id: base_graph
  label: Base graph
  dtype: raw
  default: None
  options: [None, '1', '2']
  option_labels: [By k and the rate, '1', '2']
  hide: ${ 'part' if kind == 'nr' else 'all' }
- id: path
  label: Alist file
  dtype: file_open
  default: ''
  hide: ${ 'all' if kind == 'nr' else 'none' }
- id: parity_check
  label: Parity check
  dtype: string
  default: 110100; 011010; 101001
  hide: ${ 'all' if kind == 'nr' or path else 'none' }

value: ${ commexam.LdpcCode.nr(k, n, base_graph) if kind == 'nr' else
  commexam.LdpcCode.from_alist(path) if path else commexam.LdpcCode(parity_check) }

templates:
  imports: from gnuradio import commexam
  var_make: |-
    self.${id} = ${id} = \
    % if kind == 'nr':
    commexam.LdpcCode.nr(${k}, ${n}, ${base_graph})
    % else:
    commexam.LdpcCode.from_alist(${path}) if ${path} else commexam.LdpcCode(${parity_check})
    % endif
  callbacks:
  - |-
    self.set_${id}(
    % if kind == 'nr':
    commexam.LdpcCode.nr(${k}, ${n}, ${base_graph})
    % else:
    commexam.LdpcCode.from_alist(${path}) if ${path} else commexam.LdpcCode(${parity_check})
    % endif
    )

documentation: |-
  A low-density parity-check code, for LDPC Encoder and LDPC Decoder.

  Parameters:
    Type: a code of 5G NR, or any parity-check matrix.
    Message bits k: 12 to 8448.
    Code bits n: up to 65536. The highest rate is between 0.8 and 0.96, depending on k.
    Base graph: 1 suits long words and high rates, and 2 the others.
    Alist file: the matrix in MacKay's format, with up to 65536 columns.
    Parity check: without a file, the matrix as rows of bits separated by semicolons.

file_format: 1
