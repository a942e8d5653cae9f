#include <stdlib.h>
#define TUNE(name, usual) (__extension__({ static double v_; static int k_; if (!k_) { v_ = getenv(#name) ? atof(getenv(#name)) : (usual); k_ = 1; } v_; }))
