# How long the report takes; README.md has the figures.

bench: bench-report

bench-report: $(DERISK)
	@python3 -B tests/bench/rendering.py $(DERISK)

.PHONY: bench-report
