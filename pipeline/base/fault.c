#include "base/fault.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/tree.h"

static void record(faults *log, exit_code code, origin at, const char *format, va_list arguments)
{
    *APPEND(log->items, log->count, log->room) =
        (fault){text_copy(at.file), at.line, code != EXIT_DONE, text_vformat(format, arguments)};
    if (code != EXIT_DONE && log->errors++ == 0)
        log->code = code;
}

bool reject(faults *log, origin at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(log, EXIT_BAD_INPUT, at, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_with(faults *log, exit_code code, origin at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(log, code, at, format, arguments);
    va_end(arguments);
    return false;
}

void caution(faults *log, origin at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(log, EXIT_DONE, at, format, arguments);
    va_end(arguments);
}

static void print_faults(const faults *log, bool errors, FILE *out)
{
    for (int i = 0; i < log->count; i++) {
        const fault *f = &log->items[i];
        if (f->is_error != errors)
            continue;
        fputs(f->file ? f->file : "derisk", out);
        if (f->file && f->line > 0)
            fprintf(out, ":%ld", f->line);
        fprintf(out, ": %s: %s\n", f->is_error ? "error" : "warning", f->text);
    }
}

void faults_print(const faults *log, FILE *out)
{
    print_faults(log, true, out);
    print_faults(log, false, out);
}

char *fault_in_words(const fault *f)
{
    if (!f->file)
        return text_copy(f->text);
    char *file = path_name(f->file);
    char *text =
        f->line > 0 ? text_format("%s, line %ld: %s", file, f->line, f->text) : text_format("%s: %s", file, f->text);
    free(file);
    return text;
}

void faults_append(faults *log, const faults *more)
{
    for (int i = 0; i < more->count; i++) {
        const fault *f = &more->items[i];
        if (f->is_error)
            fail_with(log, more->code, (origin){f->file, f->line}, "%s", f->text);
        else
            caution(log, (origin){f->file, f->line}, "%s", f->text);
    }
}

void faults_free(faults *log)
{
    for (int i = 0; i < log->count; i++) {
        free(log->items[i].file);
        free(log->items[i].text);
    }
    free(log->items);
    *log = (faults){0};
}
