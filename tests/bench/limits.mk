# Whether runs at the stated limits keep the clock; README.md has the figures.

bench: bench-limits

bench-limits: $(DERISK)
	@python3 -B tests/bench/limits.py $(DERISK) $(ONLY)

.PHONY: bench-limits
