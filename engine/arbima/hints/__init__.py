"""What only suggests: starts, splits and multipliers. The proofs check each one, so none is trusted."""
