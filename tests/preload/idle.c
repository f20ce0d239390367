/* Preloaded into the tests' ranks. Debian's MPICH waits by polling UCX without pause, so ranks that share a core would
 * each burn a whole time slice per message. This makes a rank that has long found nothing take short naps. */
#include <dlfcn.h>
#include <unistd.h>

unsigned ucp_worker_progress(void *worker);

unsigned ucp_worker_progress(void *worker)
{
  static unsigned (*progress)(void *);
  static unsigned idle;

  if (!progress) *(void **)&progress = dlsym(RTLD_NEXT, "ucp_worker_progress");
  const unsigned events = progress ? progress(worker) : 0;
  idle = events ? 0 : idle + 1;
  if (idle > 300) (void)usleep(1);
  return events;
}
