# The targets that make reports. A project of your own gets them from a Makefile of one line:
#     include /usr/local/share/derisk/derisk.mk

# Make expands what it exports, from version 4.4 even for $(shell). So before anything runs, a typed path or number
# is made plain text.
unexport DATA
typed = $(filter command environment,$(origin $1))
$(foreach name,DATASETS REPORTS TIME_LIMIT CORES SLURM,\
    $(if $(call typed,$(name)),$(eval override $(name) := $$(value $(name)))))

DERISK ?= $(or $(wildcard $(dir $(filter %derisk.mk,$(MAKEFILE_LIST)))../../bin/derisk),derisk)
DATASETS ?= data ## the folder of datasets
REPORTS ?= reports ## where the reports go
OPTIONS ?= ## more options for derisk, such as --budget 10%
TIME_LIMIT ?= 900 ## nightly: the seconds after which a run is stopped
SLURM ?= ## 1 runs each dataset as a Slurm job
SRUN_OPTIONS ?= ## more options for srun, such as --partition short
CORES ?= ## the cores to share (all); under Slurm, those of each job (1)

.DELETE_ON_ERROR:
.SECONDEXPANSION:
quote = '$(subst ','\'',$1)'

# ---- Names. Make cannot hold blanks and most punctuation in a target, so derisk escapes them for a batch.

NAME_PATTERN := [A-Za-z0-9\x80-\xff][\w.\x80-\xff-]*
matching = LC_ALL=C grep -zaxP '$1' | LC_ALL=C sort -z | tr '\0' ' '
plain = $(or $(shell printf '%s\0' $(call quote,$(strip $(value $1))) | $(call matching,(?!-)[\w./+\x80-\xff-]+)),\
    $(error $1 may hold only letters, digits and _ . / + -; a symbolic link gives any folder such a name))
DATA_DIR := $(patsubst %/,%,$(call plain,DATASETS))
OUT_DIR := $(patsubst %/,%,$(call plain,REPORTS))
number = $(if $(shell printf '%s' $(call quote,$(strip $($1))) | grep -zvxE '$2' | tr '\0' .),$(error $1 must be $3))
$(call number,CORES,[0-9]+,a whole number)
$(call number,TIME_LIMIT,[0-9.]+[smhd]?,a number of seconds)
WORK_DIR := $(OUT_DIR)/.work
LOG_DIR := $(OUT_DIR)/.logs

# The plain names are targets of their own, which make must know before the program is built.
found = $(if $(wildcard $(DATA_DIR)/.),$(shell find -L $(DATA_DIR) $1 -printf '%P\0' | $(call matching,$2)))
FOLDERS := $(call found,-mindepth 1 -maxdepth 1 -type d,$(NAME_PATTERN))
WORKBOOKS := $(basename $(call found,-mindepth 1 -maxdepth 1 -type f,$(NAME_PATTERN)\.(?i:xls[xm])))
SCENARIOS := $(subst /scenarios/,@,$(basename $(call found,-maxdepth 3,$(NAME_PATTERN)/scenarios/$(NAME_PATTERN)\.(?i:xml))))
NAMES := $(sort $(filter-out index.html index.html@% status.json status.json@%,$(FOLDERS) $(WORKBOOKS) $(SCENARIOS)))
# A dataset named like another target or like a file is still part of `make reports`.
SHORT_NAMES := $(filter-out $(OTHER_TARGETS) report reports nightly help batch FORCE $(wildcard $(NAMES)),$(NAMES))

# A word NAME:INPUT:SCENARIO for every report to make. It is empty until the program is built, and is then asked for again.
listed :=
LISTED = $(or $(listed),$(eval listed := $$(shell $$(DERISK) datasets $(DATA_DIR) 2>/dev/null))$(listed))
SCHEDULED = $(foreach entry,$(LISTED),$(firstword $(subst :, ,$(entry))))
field = $(word $1,$(subst :, ,$(filter $2:%,$(LISTED))))
# As one word for the shell, which takes none of it for a command.
unescaped = $(if $(findstring +,$1),"$$(printf '$(subst +,\,$1)')",$1)

base = $(firstword $(subst @, ,$1))
scenario = $(word 2,$(subst @, ,$1))
arguments = $(DATA_DIR)/$(call unescaped,$(call field,2,$1)) \
    --keep $(WORK_DIR)/$(call unescaped,$1) --out $(OUT_DIR)/$(call unescaped,$1) $(if $(call scenario,$1),\
    --scenario $(DATA_DIR)/$(call unescaped,$(call field,3,$1)) --base $(OUT_DIR)/$(call unescaped,$(call base,$1))) $(OPTIONS)
log_of = $(LOG_DIR)/$(call unescaped,$1).log
PROGRAM := $(if $(findstring /,$(DERISK)),$(DERISK))
INDEX = $(DERISK) index $(OUT_DIR) --datasets $(DATA_DIR) $(filter --templates=%,$(subst templates ,templates=,$(OPTIONS)))

# Runs $1 and passes signals on to it. If it fails, the old report gets its banner and the index the reason. A scenario
# that was waiting for it is then due, and so is stale too.
attempt = trap 'kill $$! 2>/dev/null; wait' INT TERM HUP; env --default-signal=INT,QUIT $1 & wait $$! || { code=$$?; \
    rm -f $(patsubst %,$(WORK_DIR)/%/outcome.json,$(filter $*@%,$(ASKED))); $(INDEX) --mark-stale; exit $$code; }

# ---- Targets for people.

reports: batch ## make the report of every dataset and scenario, and the index

ASKED := $(if $(filter-out $(SHORT_NAMES),$(filter reports nightly batch,$(MAKECMDGOALS))),,$(filter $(SHORT_NAMES),$(MAKECMDGOALS)))
IN_BATCH := $(if $(strip $(SLURM) $(word 2,$(ASKED)) $(filter reports,$(MAKECMDGOALS))),$(filter $(SHORT_NAMES),$(MAKECMDGOALS)))
$(IN_BATCH): batch
$(filter-out $(IN_BATCH),$(SHORT_NAMES)): %: $(OUT_DIR)/%/index.html
	@$(if $(filter $*,$(REMADE)),$(INDEX))

# The path reaches the shell through the environment, so any name is only a name.
report: export DERISK_INPUT := $(if $(filter-out environment,$(origin DATA)),$(value DATA))
report: $(PROGRAM) ## make the report of DATA=path, a dataset or a model file anywhere
	@[ -n "$$DERISK_INPUT" ] || { echo 'make report needs DATA=path' >&2; exit 2; }
	@name=$$(basename -- "$$(realpath -ms -- "$$DERISK_INPUT")"); \
	    $(call attempt,$(call launch,report) $(DERISK) run --keep $(WORK_DIR)/"$$name" --out $(OUT_DIR)/"$$name" \
	    $(call jobs_option,1) $(OPTIONS) -- "$$DERISK_INPUT")
	@$(INDEX)

nightly: ## the same as reports, but quiet and time-limited, and a report is marked stale as soon as it is due
	@mkdir -p $(WORK_DIR) $(LOG_DIR)
	@$(LOCKED_BATCH) NIGHTLY=1

help: ## show this
	@echo 'Targets:'
	@printf '  %-16s%s\n' NAME 'make the report of $(DATA_DIR)/NAME or NAME.xlsx in $(OUT_DIR)/NAME' \
	    NAME@S 'the same for its scenarios/S.xml, compared with NAME'
	@sed -n 's/^\([a-z-]*\):.* ## /\1|/p' $(filter-out %.d,$(MAKEFILE_LIST)) | awk -F'|' '{ printf "  %-16s%s\n", $$1, $$2 }'
	@echo 'Variables:'
	@sed -n 's/^\([A-Z_]*\) ?= \(.*\)## \(.*\)/\1|\3|\2/p' $(filter-out %.d,$(MAKEFILE_LIST)) | \
	    awk -F'|' '{ sub(/ $$/, "", $$3); printf "  %-16s%s%s\n", $$1, $$2, $$3 == "" ? "" : " (" $$3 ")" }'
	@echo 'Names:'
	@echo $(SHORT_NAMES) | fold -sw 110 | sed 's/^/  /'

# ---- Stages. Each is a file, stale when the stage before it is newer or derisk says that its stamp has changed.

ask_status = $(shell $(DERISK) status $(call arguments,$1) 2>/dev/null)
status = $(if $(filter undefined,$(origin status.$1)),$(eval status.$1 := $(call ask_status,$1)))$(status.$1)
unless_current = $(if $(filter $1,$(call status,$2)),,FORCE)
base_report = $(if $(call scenario,$1),$(OUT_DIR)/$(call base,$1)/index.html)

define stage_rule
$(WORK_DIR)/%/$1.done: $$$$(call unless_current,$1,$$$$*) $2
	@$$(call attempt,$$(DERISK) $1 $$(call jobs_option,$$(if $$(ASKED),1,$$(AT_ONCE))) $$(call arguments,$$*))
.PRECIOUS: $(WORK_DIR)/%/$1.done
endef
$(eval $(call stage_rule,check,$(PROGRAM) | $$$$(call base_report,$$$$*)))
$(eval $(call stage_rule,model,$(WORK_DIR)/%/check.done))
$(eval $(call stage_rule,nominal,$(WORK_DIR)/%/model.done))
$(eval $(call stage_rule,cuts,$(WORK_DIR)/%/nominal.done))
$(eval $(call stage_rule,resolve,$(WORK_DIR)/%/cuts.done))
$(eval $(call stage_rule,stress,$(WORK_DIR)/%/resolve.done))
$(eval $(call stage_rule,assess,$(WORK_DIR)/%/stress.done $$$$(call base_report,$$$$*)))
$(eval $(call stage_rule,charts,$(WORK_DIR)/%/assess.done))
$(eval $(call stage_rule,report,$(WORK_DIR)/%/charts.done))

$(OUT_DIR)/%/index.html: $(WORK_DIR)/%/report.done $$(call unless_current,published,$$*)
	@$(call attempt,$(DERISK) run $(call arguments,$*)) $(eval REMADE += $*)
.PRECIOUS: $(OUT_DIR)/%/index.html

# ---- Batches. Each dataset is one call of derisk, which skips the current stages; a failure stops no other.

least = $(firstword $(shell printf '%s\n' $1 | sort -n))
ALL_CORES = $(or $(strip $(CORES)),$(if $(strip $(SLURM)),1,$(shell env -u OMP_NUM_THREADS nproc)))
# How many may run at once: what -j allows, but no more than there are cores. Slurm has a queue for that.
MAKE_JOBS = $(if $(filter -j%,$(MAKEFLAGS)),$(or $(patsubst -j%,%,$(lastword $(filter -j%,$(MAKEFLAGS)))),64))
AT_ONCE = $(if $(strip $(SLURM)),$(or $(MAKE_JOBS),64),$(call least,$(or $(MAKE_JOBS),1) $(ALL_CORES)))
jobs_option = --jobs $(if $(strip $(SLURM)),$(ALL_CORES),$$(($(ALL_CORES) / $1)))
launch = $(if $(strip $(SLURM)),srun --quiet --job-name derisk-$1 --nodes 1 --ntasks 1 --cpus-per-task $(ALL_CORES) $(SRUN_OPTIONS))

# These makes get our variables but a job count of their own. `make -n` does not start them.
SUBMAKE_ENV = MAKEFLAGS=$(call quote,-- $(MAKEOVERRIDES))
SUBMAKE = $(MAKE) --no-print-directory --silent -f $(firstword $(MAKEFILE_LIST))
WANTED = $(sort $(if $(ASKED),$(ASKED) $(foreach name,$(ASKED),$(call base,$(name))),$(SCHEDULED)))
is_due = $(call unless_current,published,$1)$(call unless_current,published,$(call base,$1))
DUE = $(strip $(foreach name,$(WANTED),$(if $(call is_due,$(name)),$(name))))
SLOTS = $(call least,$(AT_ONCE) $(words $(DUE)))

# Batches take turns, so each finds out what is due only after the one before it has ended.
LOCKED_BATCH = $(SUBMAKE_ENV) exec flock --no-fork $(WORK_DIR)/.batch $(SUBMAKE) $(filter -j%,$(MAKEFLAGS)) batch/locked
batch: $(PROGRAM)
	@mkdir -p $(WORK_DIR)
	@flock --nonblock $(WORK_DIR)/.batch true || echo 'Waiting for another make that is writing to $(OUT_DIR)'
	@$(LOCKED_BATCH) ASKED='$(ASKED)'

# What is due is marked first, so that the marks are true whenever the job may be killed.
batch/locked: $(PROGRAM)
	@rm -f $(foreach name,$(DUE),$(WORK_DIR)/$(call unescaped,$(name))/outcome.json $(call log_of,$(name)))
	@$(if $(NIGHTLY),$(INDEX) --mark-stale || true)
	@$(if $(DUE),$(SUBMAKE_ENV) exec $(SUBMAKE) --ignore-errors -j$(SLOTS) SHARERS=$(SLOTS) QUEUE='$(DUE)' $(DUE:%=run/%))
	@$(INDEX) $(if $(NIGHTLY)$(DUE),--mark-stale) $(if $(ASKED),$(WANTED:%=--require %),--require-all)

$(QUEUE:%=run/%): run/%: $$(addprefix run/,$$(filter $$(QUEUE),$$(if $$(call scenario,$$*),$$(call base,$$*))))
	@$(if $(NIGHTLY),exec >$(call log_of,$*) 2>&1,printf '%s\n' $(call unescaped,$*)); \
	    exec $(call launch,$*) $(if $(NIGHTLY),timeout --foreground --kill-after 20 $(TIME_LIMIT)) \
	    $(DERISK) run $(call jobs_option,$(SHARERS)) $(if $(NIGHTLY)$(filter 1,$(SHARERS)),,--quiet) $(call arguments,$*)

FORCE:
.PHONY: reports report nightly help batch batch/locked FORCE $(SHORT_NAMES) $(QUEUE:%=run/%)
