"""What the user docs of the release f79d041 promise keeps working.

Add to this surface; never edit it to pass.
"""
