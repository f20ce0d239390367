/* Stands in for a batch system that kills a run just as it starts to write its fields. */
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's names are reserved
FILE *fopen(const char *path, const char *mode)
{
  if (*mode == 'w' && strstr(path, "fields.xdmf")) (void)raise(SIGKILL);
  return ((FILE * (*)(const char *, const char *)) dlsym(RTLD_NEXT, "fopen"))(path, mode);
}
