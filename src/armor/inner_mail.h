/* Nested S/MIME (RFC 8551 3.7): a layer's data is a MIME entity that holds the next layer. */
#ifndef CMSKIT_ARMOR_INNER_MAIL_H
#define CMSKIT_ARMOR_INNER_MAIL_H

#include "message/reader.h"

extern const struct data_filter INNER_MAIL;

#endif
