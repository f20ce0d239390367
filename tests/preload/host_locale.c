/* Stands in for a program that takes a locale with a decimal comma from its environment, and then calls the library. */
#include <locale.h>
#include <stdlib.h>

static void ExpectComma(void)
{
  if (*localeconv()->decimal_point != ',') abort();
}

__attribute__((constructor)) static void Start(void)
{
  (void)setlocale(LC_NUMERIC, "");
  ExpectComma();
}

__attribute__((destructor)) static void End(void)
{
  ExpectComma();
}
