"""The canonical model, which every reader works on; its definitions; its rows and its terms."""
