/* Finding the message among the PEM blocks of a text (RFC 7468). */
#ifndef CMSKIT_ARMOR_PEM_H
#define CMSKIT_ARMOR_PEM_H

#include "armor/base64.h"

enum { PEM_LABEL_SIZE = 64 };
enum pem_state { PEM_OUTSIDE, PEM_LABEL, PEM_PEEK, PEM_BODY, PEM_END };

/* Start from {0}, with output and base64 set. */
struct pem_scanner {
    struct output *output;
    struct base64 *base64;
    enum pem_state state;
    size_t dashes;  /* in a row, just before this byte */
    size_t matched; /* bytes of "BEGIN " or "END", of the label, or of peek */
    char label[PEM_LABEL_SIZE];
    uint8_t peek[BASE64_PEEK_SIZE];
    uint64_t first_line;
    bool has_body;
    bool found;                 /* a message */
    char other[PEM_LABEL_SIZE]; /* the label of the first block that was not one */
};

/* The markers may stand anywhere in a line, so that indentation and lost line ends do no harm. */
bool pem_scan(struct pem_scanner *scanner, const struct line *line);

/* Refuses a block that is cut off, and a text with other blocks only. A text with none passes. */
bool pem_scan_finish(struct pem_scanner *scanner);

#endif
