/* Numbers are read and written with a decimal point, whatever locale the calling program has set. */
#pragma once
#include <locale.h>

static inline void LocaleRestore(const locale_t *before)
{
  const locale_t ours = uselocale(*before);

  if (ours != *before) freelocale(ours);
}

/* Puts this thread into the C locale until the enclosing block is left, by whichever return. */
#define USE_C_LOCALE                                                            \
  __attribute__((cleanup(LocaleRestore), unused)) const locale_t localeBefore = \
      uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0))
