/* The extensions that cmskit reads or writes (RFC 3280 4.2.1, 5.2). */
#ifndef CMSKIT_KEY_EXTENSION_H
#define CMSKIT_KEY_EXTENSION_H

#define OID_SUBJECT_KEY_ID "2.5.29.14"
#define OID_KEY_USAGE "2.5.29.15"
#define OID_BASIC_CONSTRAINTS "2.5.29.19"
#define OID_CRL_NUMBER "2.5.29.20"
#define OID_AUTHORITY_KEY_ID "2.5.29.35"

#endif
