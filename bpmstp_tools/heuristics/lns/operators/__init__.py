"""The operators of the LNS. `choice.py` lists them, and `_operator.pxd` says what each must do."""
