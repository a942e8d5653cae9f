#include "derisk/kernels.h"

#include <math.h>

static const double NEGLIGIBLE_WEIGHT = 1e-6; /* of the largest; smaller coefficients only trouble the solvers */

void kernel_scores(int n, const double *phi, double alpha, bool flatten, double *score)
{
    for (int i = 0; i < n; i++)
        score[i] = alpha * (flatten ? log(phi[i] / phi[0]) : phi[i] - phi[0]);
}

static int largest(int n, const double *values)
{
    int top = 0;
    for (int i = 1; i < n; i++)
        if (values[i] > values[top])
            top = i;
    return top;
}

static void normalise(int n, double *pi)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += pi[i];
    for (int i = 0; i < n; i++)
        pi[i] /= sum;
}

void kernel_softmax(int n, const double *score, double *pi)
{
    double top = score[largest(n, score)];
    for (int i = 0; i < n; i++)
        pi[i] = exp(score[i] - top);
    normalise(n, pi);
}

void kernel_clip(int n, int most, double *pi)
{
    double least = NEGLIGIBLE_WEIGHT * pi[largest(n, pi)];
    if (most > 0 && most < n) {
        for (int kept = 0; kept < most; kept++) { /* a minus sign marks a weight that stays */
            int top = largest(n, pi);
            pi[top] = -fabs(pi[top]);
        }
        for (int i = 0; i < n; i++)
            pi[i] = -pi[i];
    }
    for (int i = 0; i < n; i++)
        if (pi[i] < least)
            pi[i] = 0;
    normalise(n, pi);
}

/* sum pi_i phi_i >= phi_max - ln(n) / alpha. Flattened, Jensen's inequality gives phi_max (1 - ln(n) / alpha). */
double kernel_alpha(int n, double phi_max, double phi_l, bool flatten)
{
    return 2 * log(n) / (phi_max - phi_l) * (flatten ? phi_max : 1);
}
