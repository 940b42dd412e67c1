/* Passwords and keys from the command line: pass:TEXT, hex:DIGITS, file:PATH, env:NAME, fd:N or ask. */
#ifndef CMSKIT_CLI_SECRET_H
#define CMSKIT_CLI_SECRET_H

#include "cli/options.h"

enum {
    SECRET_KEY = 1 << 0, /* hex if it reads as hex; without this flag, a password */
    SECRET_NEW = 1 << 1  /* it is about to protect something, so a prompt asks twice */
};

struct secret {
    cmsk_buffer value; /* followed by a zero byte */
    cmsk_buffer id;    /* of a KEK; its data is NULL if there is none */
};

/* Start from {0}. */
struct secrets {
    struct secret *items;
    size_t count;
};

/* Reads every value of an option, and wipes those that stood on the command line. Do it once only. */
bool secrets_load(const struct args *args, enum option_id id, unsigned flags, struct secrets *secrets,
                  cmsk_error *error);

/* The same for KEKs, each with its --kek-id. */
bool secrets_load_keks(const struct args *args, enum option_id id, unsigned flags, struct secrets *keks,
                       cmsk_error *error);

/* After a password has failed: adds to the error what is odd about it, as an editor can cause. */
void passwords_explain(const struct secrets *passwords, cmsk_error *error);
void secrets_free(struct secrets *secrets);

#endif
