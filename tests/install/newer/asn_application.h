/* A stand-in with the shape of asn1c's runtime after 0.9.28: const descriptors, and functions behind op. */
#ifndef ASN_APPLICATION_H
#define ASN_APPLICATION_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct asn_TYPE_descriptor_s asn_TYPE_descriptor_t;

enum asn_struct_free_method { ASFM_FREE_EVERYTHING };

typedef struct {
    void (*free_struct)(const asn_TYPE_descriptor_t *type, void *value, enum asn_struct_free_method method);
} asn_TYPE_operation_t;

struct asn_TYPE_descriptor_s {
    const char *name;
    const asn_TYPE_operation_t *op;
};

#define ASN_STRUCT_FREE(type, value) (type).op->free_struct(&(type), (value), ASFM_FREE_EVERYTHING)

typedef struct {
    size_t max_stack_size;
} asn_codec_ctx_t;

typedef struct {
    long encoded;
} asn_enc_rval_t;

enum asn_dec_rval_code_e { RC_OK, RC_WMORE, RC_FAIL };

typedef struct {
    enum asn_dec_rval_code_e code;
    size_t consumed;
} asn_dec_rval_t;

asn_enc_rval_t der_encode(const asn_TYPE_descriptor_t *type, const void *value,
                          int (*sink)(const void *, size_t, void *), void *context);
asn_dec_rval_t ber_decode(const asn_codec_ctx_t *context, const asn_TYPE_descriptor_t *type, void **value,
                          const void *bytes, size_t size);
int asn_check_constraints(const asn_TYPE_descriptor_t *type, const void *value, char *reason, size_t *size);

#endif
