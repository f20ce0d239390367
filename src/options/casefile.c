#include "options/casefile.h"
#include "base/text.h"
#include "options/names.h"
#include <ctype.h>
#include <strings.h>
#include <yaml.h>

#define MAX_NAME 256
/* Aliases let a short file hold endless or exponentially many keys. */
#define MAX_DEPTH 16
#define MAX_KEYS 4096
#define MAX_MEGABYTES 32

typedef struct {
  const char *path;
  yaml_document_t document;
  CaseEntry **entries;
  int keys, items; /* the latter of lists */
  size_t bytes;    /* of all values */
} Reader;

/* Where in the tree of keys a node stands. */
typedef struct {
  char name[MAX_NAME];
  int line, depth;
  PetscBool merged; /* under a "<<" key, whose entries give way to the others */
} Place;

static int LineOf(const yaml_node_t *node)
{
  return (int)node->start_mark.line + 1;
}

static const char *TextOf(const yaml_node_t *node)
{
  return (const char *)node->data.scalar.value;
}

static PetscErrorCode AddEntry(Reader *reader, const Place *place, const char *value)
{
  CaseEntry **end = reader->entries;

  PetscFunctionBeginUser;
  InputCheck(strlen(value) < LIST_LENGTH, "%s, line %d: a value may have at most %d bytes.", reader->path, place->line,
             LIST_LENGTH - 1);
  InputCheck((reader->bytes += strlen(value)) <= (size_t)MAX_MEGABYTES << 20, "%s: its values come to more than %d MB.",
             reader->path, MAX_MEGABYTES);
  PetscCall(TextCheckEncoding(reader->path, place->line, place->name + 1));
  PetscCall(TextCheckEncoding(reader->path, place->line, value));
  InputCheck(isalpha((unsigned char)place->name[1]),
             "%s, line %d: expected 'option: value', with a space after the colon, but found '%.60s'.", reader->path,
             place->line, place->name[1] ? place->name + 1 : value);
  for (; *end; end = &(*end)->next) {
    if (strcasecmp((*end)->name, place->name) != 0) continue;
    InputCheck(place->merged, "%s, line %d: duplicate key: %s was already set on line %d.", reader->path, place->line,
               place->name + 1, (*end)->line);
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(PetscNew(end));
  (*end)->line = place->line;
  PetscCall(PetscStrallocpy(place->name, &(*end)->name));
  PetscCall(PetscStrallocpy(value, &(*end)->value));
  PetscCall(PetscStrallocpy(reader->path, &(*end)->file));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadNode(Reader *reader, const yaml_node_t *node, const Place *place);

/* As in PETSc, a key's text from '$' on is dropped, so that keys can repeat or merely group others. */
static PetscErrorCode Descend(const Reader *reader, const yaml_node_t *key, Place *place)
{
  const char *text = TextOf(key) + strspn(TextOf(key), "-");
  const size_t length = strcspn(text, "$");
  size_t end = strlen(place->name);

  PetscFunctionBeginUser;
  place->line = LineOf(key);
  InputCheck(!strstr(text, "->") || !strchr(text, ':'),
             "%s, line %d: found '%.60s' among the keys. Within { }, put a list of reactions in [ ] or in quotes.",
             reader->path, place->line, text);
  if (!strcmp(text, "<<")) place->merged = PETSC_TRUE;
  else if (length) {
    InputCheck(end + length + 2 <= MAX_NAME, "%s, line %d: the key '%.40s...' is too long.", reader->path, place->line,
               text);
    if (end > 1) place->name[end++] = '_';
    OptionsSpell(text, length, place->name + end);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckKeys(Reader *reader, const yaml_node_t *node)
{
  const yaml_node_pair_t *first = node->data.mapping.pairs.start;

  PetscFunctionBeginUser;
  for (const yaml_node_pair_t *pair = first; pair < node->data.mapping.pairs.top; pair++) {
    const yaml_node_t *key = yaml_document_get_node(&reader->document, pair->key);

    InputCheck(++reader->keys <= MAX_KEYS, "%s has more than %d keys.", reader->path, MAX_KEYS);
    InputCheck(key->type == YAML_SCALAR_NODE, "%s, line %d: a key must be a plain name.", reader->path, LineOf(key));
    for (const yaml_node_pair_t *earlier = first; earlier < pair; earlier++) {
      const yaml_node_t *other = yaml_document_get_node(&reader->document, earlier->key);
      InputCheck(strcasecmp(TextOf(key), TextOf(other)) != 0,
                 "%s, line %d: duplicate key: %.60s was already set on line %d.", reader->path, LineOf(key),
                 TextOf(key), LineOf(other));
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadMapping(Reader *reader, const yaml_node_t *node, const Place *place)
{
  PetscFunctionBeginUser;
  PetscCall(CheckKeys(reader, node));
  for (int merging = 0; merging < 2; merging++)
    for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start; pair < node->data.mapping.pairs.top; pair++) {
      const yaml_node_t *key = yaml_document_get_node(&reader->document, pair->key);
      Place inner = *place;

      if (merging != !strcmp(TextOf(key), "<<")) continue;
      inner.depth++;
      PetscCall(Descend(reader, key, &inner));
      PetscCall(ReadNode(reader, yaml_document_get_node(&reader->document, pair->value), &inner));
    }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With a space after its colon, 2N->N2: 0.4 is a key and a value to YAML. */
static PetscBool HoldsReactions(Reader *reader, const yaml_node_t *node)
{
  if (node->type != YAML_MAPPING_NODE) return PETSC_FALSE;
  for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start; pair < node->data.mapping.pairs.top; pair++) {
    const yaml_node_t *key = yaml_document_get_node(&reader->document, pair->key);

    if (key->type != YAML_SCALAR_NODE || !strstr(TextOf(key), "->") ||
        yaml_document_get_node(&reader->document, pair->value)->type != YAML_SCALAR_NODE)
      return PETSC_FALSE;
  }
  return node->data.mapping.pairs.start < node->data.mapping.pairs.top;
}

static PetscErrorCode AppendReactions(Reader *reader, const yaml_node_t *node, char list[LIST_LENGTH])
{
  PetscFunctionBeginUser;
  PetscCall(CheckKeys(reader, node));
  for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start; pair < node->data.mapping.pairs.top; pair++) {
    const char *value = TextOf(yaml_document_get_node(&reader->document, pair->value));

    TextAppend(list, LIST_LENGTH, "%s%s%s%s", *list ? "," : "",
               TextOf(yaml_document_get_node(&reader->document, pair->key)), *value ? ":" : "", value);
  }
  InputCheck(strlen(list) + 1 < LIST_LENGTH, "%s, line %d: the list is too long.", reader->path, LineOf(node));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadReactions(Reader *reader, const yaml_node_t *node, const Place *place)
{
  char list[LIST_LENGTH] = "";

  PetscFunctionBeginUser;
  PetscCall(AppendReactions(reader, node, list));
  PetscCall(AddEntry(reader, place, list));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps whether a space followed each comma, which is how a decimal comma is told from a separator. */
static PetscErrorCode ReadSequence(Reader *reader, const yaml_node_t *node, const Place *place)
{
  char list[LIST_LENGTH] = "";
  const yaml_node_t *previous = NULL;
  Place inner = *place;

  PetscFunctionBeginUser;
  inner.depth++;
  for (const yaml_node_item_t *id = node->data.sequence.items.start; id < node->data.sequence.items.top; id++) {
    const yaml_node_t *item = yaml_document_get_node(&reader->document, *id);

    InputCheck(++reader->items <= MAX_KEYS, "%s has more than %d keys or entries of lists.", reader->path, MAX_KEYS);
    if (HoldsReactions(reader, item)) {
      PetscCall(AppendReactions(reader, item, list));
      previous = item;
      continue;
    }
    if (item->type == YAML_MAPPING_NODE) {
      PetscCall(ReadNode(reader, item, &inner));
      continue;
    }
    InputCheck(item->type == YAML_SCALAR_NODE, "%s, line %d: write %s as one flat list, such as [0, 0.5, 1, 0.5].",
               reader->path, LineOf(item), place->name + 1);
    if (previous) TextAppend(list, sizeof list, item->start_mark.index == previous->end_mark.index + 1 ? "," : ", ");
    TextAppend(list, sizeof list, "%s", TextOf(item));
    InputCheck(strlen(list) + 1 < sizeof list, "%s, line %d: the list is too long.", reader->path, place->line);
    previous = item;
  }
  if (previous || node->data.sequence.items.start == node->data.sequence.items.top)
    PetscCall(AddEntry(reader, place, list));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadNode(Reader *reader, const yaml_node_t *node, const Place *place)
{
  PetscFunctionBeginUser;
  InputCheck(place->depth <= MAX_DEPTH, "%s, line %d: keys are nested more than %d deep.", reader->path, place->line,
             MAX_DEPTH);
  if (HoldsReactions(reader, node)) PetscCall(ReadReactions(reader, node, place));
  else if (node->type == YAML_MAPPING_NODE) PetscCall(ReadMapping(reader, node, place));
  else if (node->type == YAML_SEQUENCE_NODE) PetscCall(ReadSequence(reader, node, place));
  else if (place->depth || *TextOf(node)) PetscCall(AddEntry(reader, place, TextOf(node)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* YAML allows tabs after a value or on an empty line, but libyaml stumbles over some, so they become spaces. */
static PetscErrorCode ReplaceTabs(const char *path, char *text)
{
  PetscFunctionBeginUser;
  for (int line = 1; *text; line++) {
    const size_t indent = strspn(text, " \t");

    InputCheck(!memchr(text, '\t', indent) || strchr("#\n", text[indent]),
               "%s, line %d: indented with a tab. YAML allows only spaces there.", path, line);
    for (; *text && *text != '\n'; text++)
      if (*text == '\t') *text = ' ';
    if (*text) text++;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A comment in an East Asian code page may happen to spell one of U+0080 to U+009F, which YAML forbids even there. */
static void MaskControls(char *text)
{
  for (; (text = strchr(text, '\xC2')); text++)
    if ((text[1] & 0xE0) == 0x80) text[0] = text[1] = '?';
}

static PetscErrorCode RefuseSyntax(const char *path, const char *text, const yaml_parser_t *parser)
{
  const size_t offset = parser->error == YAML_READER_ERROR ? parser->problem_offset : SIZE_MAX;
  /* A missing colon or an open bracket is only noticed further on. */
  const PetscBool early = parser->context && !strstr(parser->context, "block");
  const size_t last = parser->error == YAML_READER_ERROR ? SIZE_MAX
                      : early                            ? parser->context_mark.line
                                                         : parser->problem_mark.line;
  const char *start = text;
  size_t line = 0;
  char shown[100] = "";

  PetscFunctionBeginUser;
  for (size_t i = 0; text[i] && i < offset && line < last; i++)
    if (text[i] == '\n') start = text + i + 1, line++;
  TextAppend(shown, sizeof shown, "%.*s", TextFit(start, PetscMin(strcspn(start, "\n"), sizeof shown - 1)), start);
  PetscCall(TextCheckEncoding(path, (int)line + 1, shown));
  InputError("%s, line %d: %s.\n    %s\nEach line is 'option: value', with a space after the colon; keys of one group "
             "are indented alike.",
             path, (int)line + 1, parser->problem ? parser->problem : "not valid YAML", shown);
}

/* libyaml's time grows as the square of the depth and of the number of anchors, so the limits are first applied to its
 * tokens, one by one. A mistake of syntax is left to the parser. */
static PetscErrorCode CheckLimits(const char *path, const char *text)
{
  int depth = 0, keys = 0, entries = 0, line = 0;
  yaml_parser_t scanner;
  yaml_token_t token;

  PetscFunctionBeginUser;
  PetscCheck(yaml_parser_initialize(&scanner), PETSC_COMM_SELF, PETSC_ERR_MEM, "No memory for a YAML parser");
  yaml_parser_set_input_string(&scanner, (const unsigned char *)text, strlen(text));
  while (depth <= MAX_DEPTH && PetscMax(keys, entries) <= MAX_KEYS && yaml_parser_scan(&scanner, &token) &&
         token.type) {
    const yaml_token_type_t type = token.type;

    depth += type == YAML_BLOCK_SEQUENCE_START_TOKEN || type == YAML_BLOCK_MAPPING_START_TOKEN ||
             type == YAML_FLOW_SEQUENCE_START_TOKEN || type == YAML_FLOW_MAPPING_START_TOKEN;
    depth -= depth && (type == YAML_BLOCK_END_TOKEN || type == YAML_FLOW_SEQUENCE_END_TOKEN ||
                       type == YAML_FLOW_MAPPING_END_TOKEN);
    keys += type == YAML_KEY_TOKEN || type == YAML_TAG_DIRECTIVE_TOKEN;
    entries += type == YAML_BLOCK_ENTRY_TOKEN || type == YAML_FLOW_ENTRY_TOKEN;
    line = (int)token.start_mark.line + 1;
    yaml_token_delete(&token);
  }
  yaml_parser_delete(&scanner);
  InputCheck(depth <= MAX_DEPTH, "%s, line %d: keys are nested more than %d deep.", path, line, MAX_DEPTH);
  InputCheck(PetscMax(keys, entries) <= MAX_KEYS, "%s has more than %d keys or entries of lists.", path, MAX_KEYS);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadDocuments(Reader *reader, yaml_parser_t *parser, char *text)
{
  PetscFunctionBeginUser;
  PetscCall(ReplaceTabs(reader->path, text));
  MaskControls(text);
  PetscCall(CheckLimits(reader->path, text));
  yaml_parser_set_input_string(parser, (const unsigned char *)text, strlen(text));
  for (PetscBool more = PETSC_TRUE; more;) {
    if (!yaml_parser_load(parser, &reader->document)) PetscCall(RefuseSyntax(reader->path, text, parser));

    const yaml_node_t *root = yaml_document_get_root_node(&reader->document);
    more = root != NULL;
    const PetscErrorCode code = more ? ReadNode(reader, root, &(Place){.name = "-", .line = LineOf(root)}) : 0;
    yaml_document_delete(&reader->document);
    PetscCall(code);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CaseFileParse(const char *path, const char *text, CaseEntry **entries)
{
  Reader reader = {.path = path, .entries = entries};
  yaml_parser_t parser;
  char *copy;

  PetscFunctionBeginUser;
  *entries = NULL;
  PetscCall(PetscStrallocpy(text, &copy));
  PetscCheck(yaml_parser_initialize(&parser), PETSC_COMM_SELF, PETSC_ERR_MEM, "No memory for a YAML parser");
  const PetscErrorCode code = ReadDocuments(&reader, &parser, copy);
  yaml_parser_delete(&parser);
  PetscCall(PetscFree(copy));
  if (code) PetscCall(CaseEntriesDestroy(entries));
  PetscFunctionReturn(code);
}

PetscErrorCode CaseEntriesDestroy(CaseEntry **entries)
{
  PetscFunctionBeginUser;
  while (*entries) {
    CaseEntry *entry = *entries;

    *entries = entry->next;
    PetscCall(PetscFree(entry->name));
    PetscCall(PetscFree(entry->value));
    PetscCall(PetscFree(entry->file));
    PetscCall(PetscFree(entry));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
