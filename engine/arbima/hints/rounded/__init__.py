"""Suggestions for the proofs on uncertain data. A wrong one costs width or fails a proof, and cannot falsify one."""
