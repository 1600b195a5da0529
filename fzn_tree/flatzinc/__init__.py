"""A run on a FlatZinc file, from reading it to the last line of output. `run` is the way in.

`reader` fills a flat model, by `scanner` or `json_form`. `output` and `template` write solutions,
which `protocol` prints, even on a signal. `progress` is `-v`. `why` and `phrases` word the report
of `--why`, and `figures`, `drawing` and `render` serve `--draw`.
"""
