"""Build the compiled modules into one extension, `fzn_tree._compiled`. setup.py runs this.

sources.py finds the modules, translation.py runs Cython on them, and rewriting.py prepares each
result to share a translation unit with others. command.py compiles the units, and links them with
errors.cpp and with loader.cpp, through which Python imports each module by its own name.
"""
