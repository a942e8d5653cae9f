#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>

#include "cli/arguments.h"

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a quota then fails a write, which is reported, instead of ending the process */
    mallopt(M_MXFAST, 0);     /* merging the small blocks of a freed tree takes longer than their reuse saves */
    faults log = {0};
    bool ok = arguments_obey(argv + 1, argc - 1, &log);
    if (fflush(stdout) != 0 && errno != EPIPE)
        ok = fail_with(&log, EXIT_INTERNAL, NOWHERE, "the output cannot be written: %s", strerror(errno));
    if (!ok && log.errors == 0)
        fail_with(&log, EXIT_INTERNAL, NOWHERE, "the command failed without a reason; this is a fault in derisk");
    faults_print(&log, stderr);
    exit_code code = log.code;
    faults_free(&log);
    return (int)code;
}
