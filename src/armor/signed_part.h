/* The first part of a multipart/signed message, held until its signature has come. */
#ifndef CMSKIT_ARMOR_SIGNED_PART_H
#define CMSKIT_ARMOR_SIGNED_PART_H

#include "armor/header.h"
#include "armor/output.h"
#include "base/spool.h"

/* Start from {0}, with output set. */
struct signed_part {
    struct output *output;
    bool crlf; /* the message's own line ends, as its first delimiter shows them */

    /* The entity that is being read, and the boundaries of the multiparts around it. */
    enum { PART_HEADER, PART_TEXT, PART_BINARY } place;
    struct mime_header header;
    struct buffer boundaries; /* of struct parameter */

    /* A line end waits, since the one before a delimiter belongs to the delimiter. */
    uint64_t waiting_crs;
    bool waiting_lf;
    bool after_binary; /* it follows bytes of a binary body */

    struct spool canonical, received;
    uint64_t received_size; /* without the line end of the delimiter */
    bool differ;

    struct spool *chosen;
    uint64_t offset, size;
    uint8_t piece[64 * 1024];
};

bool signed_part_take(struct signed_part *part, const struct line *line);

/* Ends the part at a delimiter. */
bool signed_part_end(struct signed_part *part);

/* Makes the part the reader's detached content. micalg is the parameter of that name, or empty. */
bool signed_part_give(struct signed_part *part, struct span micalg, struct span signature);
void signed_part_free(struct signed_part *part);

#endif
