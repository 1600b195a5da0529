"""From a model to its checked solutions. `pipeline` is the way in.

`presolving` and `restating` may put another model in its place. Large routes get an `opening`
search first, which asks the `subsolver` for exact answers. A `problem` is the model in an engine
(`loading`), with its `objective` and its `search_plan` (`annotations`, `fallback`). `portfolio`
starts the strategies, whose inputs are made on demand: `decisions`, `neighbours`, `networks`,
`relaxations` and `root_presolve`. `rays`, `caveats` and `diagnosis` qualify or explain a result.
`clash/` is `--why`, and `witness/` is `--witness`.
"""
