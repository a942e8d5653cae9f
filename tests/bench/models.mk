# Benchmarks of the loop and of the models that come as one file; MODELS.md has their method and figures.

bench: bench-kernels bench-grid

bench-kernels: $(DERISK)
	@python3 -B tests/bench/kernels.py $(DERISK)

bench-grid: $(DERISK)
	@python3 -B tests/bench/large_grid.py $(DERISK)

.PHONY: bench-kernels bench-grid
