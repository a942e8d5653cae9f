#include "cli/arguments.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/help.h"
#include "cli/inputs.h"
#include "cli/options_file.h"
#include "cli/solve.h"

typedef struct {
    char *name;
    const char *value; /* NULL if none was given */
} typed_option;

typedef struct {
    char **operands;
    typed_option *options;
    int operand_count, option_count;
} command_line;

static void add_model_tables(options *set, const model_kind *model)
{
    for (const option *const *table = model->option_tables; table && *table; table++)
        options_add_table(set, *table);
}

/* The options of a command on a model's input, or on any input if `model` is NULL. */
static options *options_for(const command *which, const model_kind *model)
{
    options *set = options_create();
    if (which->options)
        options_add_table(set, which->options);
    if (!which->solves)
        return set;
    for (const model_kind *const *kind = model_kinds; *kind; kind++)
        if (!model || *kind == model)
            add_model_tables(set, *kind);
    options_add_table(set, general_options);
    return set;
}

/* The model is not known until the operands are, so `any` has the options of all models. */
static command_line split(char *const *words, int count, const options *any)
{
    command_line line = {.operands = NEW(char *, count), .options = NEW(typed_option, count)};
    bool only_operands = false;
    for (int i = 0; i < count; i++) {
        if (only_operands || words[i][0] != '-' || !words[i][1]) {
            line.operands[line.operand_count++] = words[i];
        } else if (strcmp(words[i], "--") == 0) {
            only_operands = true;
        } else {
            typed_option *typed = &line.options[line.option_count++];
            const char *next = i + 1 < count ? words[i + 1] : NULL;
            typed->name = options_split_word(any, words[i], next, &typed->value);
            i += i + 1 < count && typed->value == next;
        }
    }
    return line;
}

static void command_line_free(command_line *line)
{
    for (int i = 0; i < line->option_count; i++)
        free(line->options[i].name);
    free(line->options);
    free(line->operands);
}

static bool was_typed(const command_line *line, const char *name)
{
    for (int i = 0; i < line->option_count; i++)
        if (strcmp(line->options[i].name, name) == 0)
            return true;
    return false;
}

static void set_options(options *set, const options *any, const command_line *line, const invocation *call)
{
    for (int i = 0; i < line->option_count; i++) {
        const typed_option *typed = &line->options[i];
        if (call->model && !options_find(set, typed->name) && options_find(any, typed->name))
            reject(call->log, NOWHERE, "--%s does not apply to a %s model", typed->name, call->model->name);
        else
            options_set(set, typed->name, typed->value, call->log);
    }
}

static bool check_operands(const command *which, const command_line *line, faults *log)
{
    if (line->operand_count < which->fewest)
        return reject(log, NOWHERE, "an operand is missing; usage: derisk %s %s", which->name, which->operands);
    if (line->operand_count > which->most)
        return reject(log, NOWHERE, "\"%s\" is one operand too many; usage: derisk %s %s", line->operands[which->most],
                      which->name, which->operands);
    return true;
}

/* These exclude each other, so one that is typed overrides whichever the options file has. */
static void override_goal(const command_line *line, options *set)
{
    static const char *const goals[] = {"budget", "theta", "target"};
    for (int typed = 0; typed < LENGTH(goals); typed++)
        for (int k = 0; was_typed(line, goals[typed]) && k < LENGTH(goals); k++)
            options_unset(set, goals[k]);
}

static void override_paths(const command_line *line, options *set)
{
    for (int i = 0; i < options_count(set); i++) {
        const option *row = options_row(set, i);
        if (row->kind == OPTION_PATHS && was_typed(line, row->name))
            options_unset(set, row->name);
    }
}

static bool call_command(const command *which, const command_line *line, const options *any, faults *log)
{
    invocation call = {.command = which->name,
                       .operands = line->operands,
                       .operand_count = line->operand_count,
                       .start = wall_clock(),
                       .log = log,
                       .solve = solve_for_summary};
    bool has_input = check_operands(which, line, log) && which->solves;
    char *input = has_input ? input_identify(line->operands[0], &call.model, log) : NULL;
    char *name = has_input ? path_name(line->operands[0]) : NULL;
    options *set = options_for(which, call.model);
    call.input = input;
    call.name = name;
    call.options = set;
    if (input && !was_typed(line, "no-options-file"))
        options_file_read(line->operands[0], set, log);
    override_goal(line, set);
    override_paths(line, set);
    set_options(set, any, line, &call);
    if (log->errors == 0 && call.model && call.model->imply_options)
        call.model->imply_options(line->operands[0], input, set, log);
    bool ok = log->errors == 0 && (!call.model || !call.model->check_options || call.model->check_options(set, log));
    if (!ok)
        solve_note_refusal(&call);
    ok = ok && which->run(&call);
    options_free(set);
    free(name);
    free(input);
    return ok;
}

static const command *find_command(const char *name, faults *log)
{
    int count = 0;
    for (; command_at(count); count++)
        if (strcmp(command_at(count)->name, name) == 0)
            return command_at(count);
    const char **names = NEW(const char *, count);
    for (int i = 0; i < count; i++)
        names[i] = command_at(i)->name;
    int nearest = text_nearest(name, names, count);
    if (nearest >= 0)
        reject(log, NOWHERE, "unknown command \"%s\"; did you mean \"%s\"?", name, names[nearest]);
    else
        reject(log, NOWHERE, "unknown command \"%s\"; derisk --help lists the commands", name);
    free(names);
    return NULL;
}

static bool has_word(char *const *words, int count, const char *word)
{
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (strcmp(words[i], word) == 0)
            return true;
    return false;
}

bool arguments_obey(char *const *words, int count, faults *log)
{
    if (count <= 0)
        return reject(log, NOWHERE, "a command is missing, as in \"derisk run DATASET --out DIR\"; try derisk --help");
    if (has_word(words, count, "--version"))
        return help_show_version();
    bool wants_help = has_word(words, count, "--help") || has_word(words, count, "-h");
    if (wants_help && words[0][0] == '-')
        return help_show(NULL);
    bool is_help_command = strcmp(words[0], "help") == 0;
    if (is_help_command && (count == 1 || wants_help))
        return help_show(NULL);
    const command *which = find_command(words[is_help_command], log);
    if (!which)
        return false;
    if (wants_help || is_help_command)
        return help_show(which);
    options *any = options_for(which, NULL);
    command_line line = split(words + 1, count - 1, any);
    bool ok = call_command(which, &line, any, log);
    command_line_free(&line);
    options_free(any);
    return ok;
}
