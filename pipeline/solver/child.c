#include "solver/child.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { POLL_MS = 20, MOST_IDLE_POLLS = 250 };

/* The answer comes back in shared memory, so there is no pipe whose ends a sibling could inherit. */
typedef struct {
    bool finished;
    max_align_t bytes[];
} mailbox;

static void isolate(pid_t parent)
{
    /* The signal comes when the forking thread ends, and that thread waits for us. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(1);
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    int nothing = open("/dev/null", O_RDWR);
    for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++)
        dup2(nothing, descriptor);
    closefrom(STDERR_FILENO + 1);
}

static double cpu_seconds(pid_t child)
{
    clockid_t clock;
    struct timespec used;
    if (clock_getcpuclockid(child, &clock) != 0 || clock_gettime(clock, &used) != 0)
        return NAN;
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

/* A child can inherit a lock that another thread held at the fork. It then sleeps for ever, using no CPU. */
static child_outcome await(pid_t child, const meter *limit, bool *has_slept)
{
    struct pollfd ended = {(int)syscall(SYS_pidfd_open, child, 0), POLLIN, 0}; /* without one, poll just sleeps */
    double most_cpu = limit->counts_work ? 120 + 30 * meter_left(limit) : INFINITY, cpu = 0;
    child_outcome outcome = CHILD_FINISHED;
    for (int idle = 0; outcome == CHILD_FINISHED && waitpid(child, NULL, WNOHANG) == 0;) {
        double before = cpu;
        cpu = cpu_seconds(child);
        idle = cpu == before ? idle + 1 : 0;
        *has_slept = idle > MOST_IDLE_POLLS;
        if (meter_expired(limit))
            outcome = CHILD_STOPPED;
        else if (*has_slept || cpu > most_cpu)
            outcome = CHILD_DIED;
        else
            poll(&ended, 1, limit->counts_work ? POLL_MS : (int)fmin(POLL_MS, ceil(1e3 * meter_left(limit))));
    }
    if (outcome != CHILD_FINISHED) {
        kill(child, SIGKILL);
        while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    if (ended.fd >= 0)
        close(ended.fd);
    return outcome;
}

static child_outcome run_once(void (*task)(const void *context, void *answer), const void *context, void *answer,
                              size_t size, const meter *limit, bool *has_slept)
{
    if (meter_expired(limit))
        return CHILD_STOPPED;
    mailbox *box = mmap(NULL, sizeof *box + size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (box == MAP_FAILED)
        return CHILD_DIED;
    pid_t parent = getpid(), child = fork();
    if (child == 0) {
        isolate(parent);
        task(context, box->bytes);
        box->finished = true;
        _exit(0);
    }
    child_outcome outcome = child < 0 ? CHILD_DIED : await(child, limit, has_slept);
    if (box->finished) {
        memcpy(answer, box->bytes, size);
        outcome = CHILD_FINISHED;
    } else if (outcome == CHILD_FINISHED) {
        outcome = CHILD_DIED;
    }
    munmap(box, sizeof *box + size);
    return outcome;
}

/* An inherited lock is bad luck, and says nothing of the task. */
child_outcome child_run(void (*task)(const void *context, void *answer), const void *context, void *answer, size_t size,
                        const meter *limit)
{
    bool has_slept = false;
    child_outcome outcome = run_once(task, context, answer, size, limit, &has_slept);
    return outcome == CHILD_DIED && has_slept ? run_once(task, context, answer, size, limit, &has_slept) : outcome;
}
