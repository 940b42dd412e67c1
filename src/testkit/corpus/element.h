/* Finding an element in what the writer made, and putting a tag and a length around bytes. */
#ifndef TESTKIT_CORPUS_ELEMENT_H
#define TESTKIT_CORPUS_ELEMENT_H

#include <cmskit/base.h>

/* The bytes of a string literal, as two arguments. */
#define LITERAL(text) (text), sizeof(text) - 1

/* Offsets. Under an indefinite length, the end-of-contents octets lie between the last two. */
struct element {
    size_t start, contents, contents_end, end;
};

/*
 * Each character of the path goes down one level from the outermost element: a digit to that member, 'z' to
 * the last, 'y' to the one before it, and so on. Tags have one octet. False if there is no such element.
 */
bool element_find(const cmsk_buffer *ber, const char *path, struct element *element);

/* Start from {0}. The first lack of memory sticks. */
struct builder {
    cmsk_buffer bytes;
    bool failed;
};

void builder_add(struct builder *builder, const void *bytes, size_t size);

/* Makes the bytes from this offset on, which are fewer than 65,536, the contents of a DER element. */
void builder_wrap(struct builder *builder, size_t offset, uint8_t tag);

#endif
