/* The version of the library, and those of the standard. */
#include <cmskit/base.h>

const char *cmsk_version(void)
{
    return CMSK_VERSION;
}

const char *cmsk_profile_name(cmsk_profile profile)
{
    switch (profile) {
    case CMSK_PROFILE_RFC2630:
        return "rfc2630";
    case CMSK_PROFILE_RFC3369:
        return "rfc3369";
    case CMSK_PROFILE_RFC5652:
        return "rfc5652";
    }
    return NULL;
}
