#include "run/signals.h"

#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <sys/time.h>

#include "base/memory.h"
#include "base/meter.h"

/* make, timeout and srun pass on a signal that we may have had already, so a quick second one is no impatience. */
static const long ECHO_MS = 2000;

static atomic_long first_signal_ms = -1;

static void on_signal(int number)
{
    long now = (long)(1e3 * wall_clock()), first = -1;
    meter_request_stop();
    if (!atomic_compare_exchange_strong(&first_signal_ms, &first, now) && now - first > ECHO_MS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void on_alarm(int number)
{
    (void)number;
    meter_request_stop();
}

void signals_catch(void)
{
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (int i = 0; i < LENGTH(numbers); i++) {
        struct sigaction before;
        sigaction(numbers[i], NULL, &before);
        if (numbers[i] != SIGHUP || before.sa_handler != SIG_IGN) /* nohup keeps its meaning */
            sigaction(numbers[i], &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
    }
    signal(SIGPIPE, SIG_IGN); /* whoever read the progress may be gone; the report is still wanted */
}

bool signals_received(void)
{
    return atomic_load(&first_signal_ms) >= 0;
}

void signals_stop_after(double seconds)
{
    long long microseconds = isinf(seconds) ? 0 : 1 + (long long)(1e6 * seconds);
    struct itimerval timer = {.it_value = {(time_t)(microseconds / 1000000), (suseconds_t)(microseconds % 1000000)}};
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_REAL, &timer, NULL);
}
