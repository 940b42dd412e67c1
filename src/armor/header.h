/* The header of a MIME entity (RFC 2045), and the delimiters of a multipart (RFC 2046 5.1.1). */
#ifndef CMSKIT_ARMOR_HEADER_H
#define CMSKIT_ARMOR_HEADER_H

#include "armor/line.h"

/* An unfolded value. Only two fields are kept, so a header of any size takes no more room. */
struct field {
    bool present;
    bool unusable; /* given twice, or too long to keep */
    size_t size;
    uint8_t value[2048];
};

struct mime_header {
    struct field type, encoding; /* Content-Type and Content-Transfer-Encoding */
    struct field *open;          /* the one that a folded line continues, or NULL */
    uint64_t size;
};

enum mime_header_step {
    MIME_HEADER_CONTINUES,
    MIME_HEADER_ENDS,
    MIME_HEADER_BROKEN /* the line is not part of a header */
};

void mime_header_start(struct mime_header *header);
enum mime_header_step mime_header_take(struct mime_header *header, const struct line *line);

/* The value before any parameter, such as multipart/signed; empty if the field is absent. */
struct span field_word(const struct field *field);

struct parameter {
    size_t size;
    uint8_t value[256];
};

/* The unquoted value; empty if it is absent, given twice or too long. */
struct span field_parameter(const struct field *field, const char *name, struct parameter *parameter);

enum delimiter { NO_DELIMITER, DELIMITER, CLOSE_DELIMITER };

enum delimiter line_delimiter(const struct line *line, const struct parameter *boundary);

#endif
