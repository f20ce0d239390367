#include "base/slab.h"
#include <sys/mman.h>

PetscErrorCode SlabCreate(size_t count, Slab *slab)
{
  PetscFunctionBeginUser;
  *slab = (Slab){0};
  if (!count) PetscFunctionReturn(PETSC_SUCCESS);
  void *memory = mmap(NULL, count * sizeof(PetscReal), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  PetscCheck(memory != MAP_FAILED, PETSC_COMM_SELF, PETSC_ERR_MEM, "The system refused %.3g GB of memory",
             count * 8e-9);
#if defined(MADV_HUGEPAGE)
  (void)madvise(memory, count * sizeof(PetscReal), MADV_HUGEPAGE);
#endif
  *slab = (Slab){memory, count};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SlabDestroy(Slab *slab)
{
  PetscFunctionBeginUser;
  if (slab->values) (void)munmap(slab->values, slab->count * sizeof(PetscReal));
  *slab = (Slab){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
