"""The canonical model, which every reader works on; its definitions, rows, terms and bounds."""
