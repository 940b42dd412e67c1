/* What the commands that write a message share. */
#ifndef CMSKIT_CLI_MAKING_H
#define CMSKIT_CLI_MAKING_H

#include <cmskit/writer.h>

#include "cli/command.h"
#include "cli/keyring.h"

/* The second is for a message whose content is already settled. */
extern const struct option_group FORM_OPTIONS, REWRITE_OPTIONS;

/*
 * Adds a command's own settings, signers or recipients. What the library refuses sticks on the writer and
 * comes out at the end, so this fails only on options that cannot be loaded.
 */
typedef bool writer_setup(cmsk_writer *writer, struct keyring *keyring, cmsk_error *error);

/* Writes a new message of the content in the file input, or of none (NULL). setup may be NULL. */
bool make_message(const struct args *args, cmsk_type type, const char *input, writer_setup *setup,
                  cmsk_error *error);

/* Writes again the message in a file. input is the content for new signers, or NULL if there are none. */
bool remake_message(const struct args *args, const char *message, const char *input, writer_setup *setup,
                    cmsk_error *error);

#endif
