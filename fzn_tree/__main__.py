import sys

from fzn_tree.cli import main

sys.exit(main())
