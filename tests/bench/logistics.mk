# Benchmarks of logistics plans; README.md has their method and figures.

QUICK ?= ## bench: 1 stops the rival solvers at 60 s
BENCH_DATA ?= ## bench: dataset folders, in place of the usual ones

bench: bench-figures bench-rivals bench-parts bench-method bench-seeds bench-others bench-operations bench-scaling bench-stress ## measure quality, speed and memory; takes about four hours

bench-rivals: $(DERISK)
	@python3 -B tests/bench/rivals.py $(DERISK) $(if $(strip $(QUICK)),60,600) $(BENCH_DATA)

bench-figures bench-parts bench-method bench-seeds bench-others bench-operations bench-scaling: bench-%: $(DERISK)
	@python3 -B tests/bench/variants.py $(DERISK) $* $(BENCH_DATA)

bench-stress: $(DERISK)
	@python3 -B tests/bench/stress.py $(DERISK) $(BENCH_DATA)

.PHONY: bench bench-figures bench-stress bench-rivals bench-parts bench-method bench-seeds bench-others bench-operations bench-scaling
