/* The version that a structure must have. The writer sets what the rules check. */
#ifndef CMSKIT_RULES_VERSION_H
#define CMSKIT_RULES_VERSION_H

#include "rules/rule.h"

int signed_data_version(const SignedData_t *data, cmsk_profile profile);
int signer_version(const SignerInfo_t *signer);
int enveloped_data_version(const EnvelopedData_t *data, cmsk_profile profile);
int digested_data_version(const DigestedData_t *data);
int encrypted_data_version(const EncryptedData_t *data);
int authenticated_data_version(const AuthenticatedData_t *data, cmsk_profile profile);

#endif
