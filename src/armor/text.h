/* A message in text: tells bare base64, S/MIME and PEM apart. */
#ifndef CMSKIT_ARMOR_TEXT_H
#define CMSKIT_ARMOR_TEXT_H

#include "armor/output.h"

struct text;

/* It borrows output. NULL on failure. */
struct text *text_new(struct output *output);
void text_free(struct text **text);

/* A consumer whose context is the text. It takes ASCII, or an encoding that extends it. */
bool text_update(void *text, struct span bytes);
bool text_finish(struct text *text);

#endif
