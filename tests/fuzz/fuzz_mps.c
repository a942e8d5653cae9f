#include "program_fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_program("fuzz.mps", bytes, size);
}
