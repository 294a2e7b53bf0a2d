/* LLVM's OpenMP leaks when a team grows. */
const char *__lsan_default_suppressions(void)
{
    return "leak:libomp.so";
}
