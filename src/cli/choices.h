/* The lists of names that options choose from. */
#ifndef CMSKIT_CLI_CHOICES_H
#define CMSKIT_CLI_CHOICES_H

#include <cmskit/base.h>

/* Gives the names one by one; NULL past the last. */
typedef const char *name_list(size_t index);

/* From the library's tables. */
name_list digest_name, cipher_name, mac_name, wrap_name, limit_name;

/* The index is the bit of a cmsk_profile, and of a CMSK_USAGE_ flag. */
name_list profile_name, key_usage_name;

/* The index is a cmsk_format, and an enum part. */
name_list format_name, part_name;
name_list key_type_name;

enum part { PART_CONTENT, PART_CERTS, PART_CRLS };

/* SIZE_MAX if the list lacks the name. */
size_t choice_index(name_list *list, const char *name);

/* Refuses a name that the list lacks, and offers the nearest. what is the option, for the message. */
bool choice_check(name_list *list, const char *name, const char *what, cmsk_error *error);

#endif
