#include "cad/triangles.h"
#include "base/text.h"
#include "cad/repair/polygon.h"
#include <errno.h>
#include <stdint.h>

#define BLANKS " \t"
enum { STL_HEADER = 80, STL_RECORD = 50, STL_NORMAL = 12 };

typedef struct {
  const char *path;
  Triangles *triangles;
  int line, part;
  PetscInt vertices; /* of an OBJ file, so far */
} Reader;

/* Parts of one name are one part, but those without a name stay apart. */
static PetscErrorCode BeginPart(Reader *reader, const char *name)
{
  Triangles *all = reader->triangles;
  char own[NAME_LENGTH];

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(own, name + strspn(name, BLANKS), sizeof own));
  for (size_t length = strlen(own); length && strchr(BLANKS, own[length - 1]);) own[--length] = '\0';
  for (reader->part = 0; reader->part < all->parts; reader->part++)
    if (*own && !strcmp(all->name[reader->part], own)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscRealloc((all->parts + 1) * sizeof own, &all->name));
  memcpy(all->name[all->parts++], own, sizeof own);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* If the line begins with this word, what follows it; otherwise NULL. */
static char *Past(char *line, const char *word)
{
  line += strspn(line, BLANKS);
  return TextStartsWith(line, word) && strchr(BLANKS, line[strlen(word)]) ? line + strlen(word) : NULL;
}

static PetscErrorCode ReadPoint(const Reader *reader, const char *text, PetscReal x[3])
{
  char *end = (char *)text;

  PetscFunctionBeginUser;
  for (int d = 0; d < 3; d++) {
    const char *start = end;
    x[d] = strtod(start, &end);
    InputCheck(end > start && strchr(BLANKS "#", *end) && isfinite(x[d]),
               "%s, line %d: expected three numbers with decimal points, but found '%.60s'", reader->path, reader->line,
               text + strspn(text, BLANKS));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadTextStl(Reader *reader, char *text)
{
  PetscBool within = PETSC_FALSE;
  int corners = 0;
  Facet facet = {0};

  PetscFunctionBeginUser;
  for (char *line, *rest; reader->line++, (line = strsep(&text, "\n"));) {
    if ((rest = Past(line, "solid"))) PetscCall(BeginPart(reader, rest));
    within = rest || (within && !Past(line, "endsolid"));
    InputCheck(!Past(line, "endfacet") || corners == 3, "%s, line %d: this facet has %d corners in place of three",
               reader->path, reader->line, corners);
    if (Past(line, "facet")) corners = 0;
    if (!(rest = Past(line, "vertex"))) continue;
    PetscCall(ReadPoint(reader, rest, facet.x[corners++ % 3]));
    facet.face = reader->part;
    if (corners == 3) PetscCall(SurfaceAppend(&reader->triangles->surface, facet));
  }
  InputCheck(!within, "%s is cut short: it does not end with endsolid", reader->path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadBinaryStl(Reader *reader, const char *record, size_t count)
{
  PetscFunctionBeginUser;
  for (size_t f = 0; f < count; f++, record += STL_RECORD) {
    Facet facet = {0};
    float x[9];
    memcpy(x, record + STL_NORMAL, sizeof x);
    for (int k = 0; k < 9; k++) {
      InputCheck(isfinite(x[k]), "%s is damaged: a corner of its facet %zu is no number", reader->path, f + 1);
      facet.x[k / 3][k % 3] = x[k];
    }
    PetscCall(SurfaceAppend(&reader->triangles->surface, facet));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each corner is a vertex's number, or counts back from the last one. What follows a slash is of no use here. */
static PetscErrorCode ReadPolygon(Reader *reader, char *text, const PetscReal (*vertex)[3], PetscInt vertices)
{
  Polygon polygon = {0};
  PetscReal normal[3];
  char *rest, *end;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(strlen(text) / 2 + 1, &polygon.corner));
  for (char *word = strtok_r(text, BLANKS, &rest); word && *word != '#'; word = strtok_r(NULL, BLANKS, &rest)) {
    const long given = strtol(word, &end, 10), v = given < 0 ? reader->vertices + given : given - 1;
    InputCheck(strchr("/", *end) && v >= 0 && v < vertices,
               "%s, line %d: '%.40s' is not one of the file's %d vertices. It may be damaged or cut short",
               reader->path, reader->line, word, (int)vertices);
    polygon.corner[polygon.count++] = (Corner){(PetscInt)v, {vertex[v][0], vertex[v][1], vertex[v][2]}};
  }
  InputCheck(polygon.count > 2, "%s, line %d: a face needs three corners", reader->path, reader->line);
  PolygonNormal(&polygon, normal);
  PetscCall(PolygonTriangulate(&polygon, normal, &(Facet){.face = reader->part}, &reader->triangles->surface));
  PetscCall(PetscFree(polygon.corner));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A face may come before its vertices, so those are read first. */
static PetscErrorCode ReadObj(Reader *reader, char *text)
{
  const char *const end = text + strlen(text);
  PetscReal(*vertex)[3];
  PetscInt vertices = 0;
  char *rest;

  PetscFunctionBeginUser;
  for (char *at = text; (at = strstr(at, "\\\n"));) at[0] = at[1] = ' ';
  PetscCall(PetscMalloc1((end - text) / strlen("v 0 0 0") + 1, &vertex));
  for (char *next = text, *line; reader->line++, (line = strsep(&next, "\n"));)
    if ((rest = Past(line, "v"))) PetscCall(ReadPoint(reader, rest, vertex[vertices++]));
  reader->line = 0;
  for (char *line = text, *next; reader->line++, line < end; line = next) {
    next = line + strlen(line) + 1;
    reader->vertices += Past(line, "v") != NULL;
    if ((rest = Past(line, "g")) || (rest = Past(line, "o"))) PetscCall(BeginPart(reader, rest));
    else if ((rest = Past(line, "f"))) PetscCall(ReadPolygon(reader, rest, vertex, vertices));
  }
  PetscCall(PetscFree(vertex));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A binary STL file may begin with "solid" too, but its size follows from its count of facets. */
static PetscErrorCode Parse(Reader *reader, PetscBool obj, const char *bytes, size_t size)
{
  const size_t start = STL_HEADER + sizeof(uint32_t);
  uint32_t count = 0;
  char *text;

  PetscFunctionBeginUser;
  PetscCall(BeginPart(reader, ""));
  if (size >= start) memcpy(&count, bytes + STL_HEADER, sizeof count);
  if (!obj && size >= start && (size - start) / STL_RECORD == count)
    PetscFunctionReturn(ReadBinaryStl(reader, bytes + start, count));
  InputCheck(obj || !memchr(bytes, 0, size) || memchr(bytes, 0, 4),
             "%s is damaged or cut short: it announces %u facets, and has room for %zu", reader->path, (unsigned)count,
             size < start ? 0 : (size - start) / STL_RECORD);
  PetscCall(TextDecode(reader->path, bytes, size, &text));
  PetscCall(obj ? ReadObj(reader, text) : ReadTextStl(reader, text));
  PetscCall(PetscFree(text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TrianglesRead(const char *file, const char *path, Triangles *triangles)
{
  Reader reader = {.path = path, .triangles = triangles};
  FILE *stream = fopen(file, "rb");
  char *bytes;

  PetscFunctionBeginUser;
  *triangles = (Triangles){0};
  InputCheck(stream && !fseek(stream, 0, SEEK_END), "Cannot read %s: %s", path, strerror(errno));
  size_t size = (size_t)ftell(stream);
  rewind(stream);
  PetscCall(PetscMalloc1(size, &bytes));
  size = fread(bytes, 1, size, stream);
  (void)fclose(stream);
  PetscCall(Parse(&reader, !strcmp(strrchr(file, '.'), ".obj"), bytes, size));
  PetscCall(PetscFree(bytes));
  InputCheck(triangles->surface.count, "%s holds no facets. It may be damaged or cut short", path);
  PetscFunctionReturn(PETSC_SUCCESS);
}
