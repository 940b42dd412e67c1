/* Encrypted private keys: PKCS #8, and the PEM form of RFC 1421 that OpenSSL calls traditional. */
#include <cmskit/key.h>

#include "codec/value.h"
#include "key/form.h"
#include "key/pbe.h"

/* About one wrong password in 256 leaves good padding, so the bytes must be an element as well. */
static cmsk_key *decrypt(const struct pbe *pbe, struct span encrypted, cmsk_error *error)
{
    const size_t block = block_size(pbe->parameters.algorithm);
    struct buffer clear = BUFFER_SECRET;
    cmsk_key *key = NULL;

    if (!buffer_append(&clear, encrypted)) {
        (void)fail_memory(error);
    } else if (clear.size == 0 ||
               !block_decrypt(&pbe->parameters, secret_span(&pbe->key), clear.data, clear.size)) {
        error_set(error, CMSK_ERR_MALFORMED, "the encrypted key is damaged: its sizes do not fit its cipher");
    } else {
        const size_t padding =
            block_padding_constant_time(span_after(buffer_span(&clear), clear.size - block));
        const struct span der = span_of(clear.data, clear.size - padding);

        if (padding > 0 && codec_check(der, error) && form_of_der(der) >= FORM_PKCS8)
            key = cmsk_key_load(der.data, der.size, error);
        else if (error->status != CMSK_ERR_MEMORY)
            (void)fail_with(error, CMSK_REMEDY_KEY_PASSWORD, CMSK_ERR_CHECK,
                            "wrong password for the private key");
    }
    buffer_free(&clear);
    return key;
}

static cmsk_key *decrypt_block(const struct pem_block *block, struct span password, cmsk_error *error)
{
    const struct span dek_info = span_of(block->dek_info, strlen(block->dek_info));
    EncryptedPrivateKeyInfo_t *info = NULL;
    cmsk_key *key = NULL;
    struct pbe pbe;

    error_clear(error);
    if (dek_info.size > 0) {
        if (pbe_from_dek_info(dek_info, password, &pbe, error))
            key = decrypt(&pbe, block->der, error);
    } else if ((info = codec_decode(&asn_DEF_EncryptedPrivateKeyInfo, block->der, error)) != NULL &&
               pbe_from_identifier(&info->encryptionAlgorithm, password, &pbe, error)) {
        key = decrypt(&pbe, SPAN(&info->encryptedData), error);
    }
    codec_free(&asn_DEF_EncryptedPrivateKeyInfo, info);
    cmsk_wipe(&pbe, sizeof pbe);
    return key;
}

/* Leaves error as it is if the file has no encrypted key. */
static cmsk_key *decrypt_first(struct span file, const char *password, cmsk_error *error)
{
    struct pem_reader reader;
    struct pem_block block;
    cmsk_error reading;
    cmsk_key *key = NULL;
    bool found = false;

    for (bool ok = pem_open(&reader, file, &reading); ok && !found && pem_next(&reader, &block, &reading);)
        found = form_of(&block) == FORM_ENCRYPTED_KEY;
    if (found)
        key = decrypt_block(&block, span_of(password, strlen(password)), error);
    else if (reading.status != CMSK_OK)
        *error = reading;
    if (found && error->status == CMSK_ERR_CHECK && password[0] == '\0')
        key = decrypt_block(&block, SPAN_EMPTY, error);
    pem_close(&reader);
    return key;
}

cmsk_key *cmsk_key_decrypt(const void *bytes, size_t size, const char *password, cmsk_error *error)
{
    cmsk_error outcome;
    cmsk_key *key = cmsk_key_load(bytes, size, &outcome);

    if (key == NULL && password != NULL && outcome.remedy == CMSK_REMEDY_KEY_PASSWORD)
        key = decrypt_first(span_of(bytes, size), password, &outcome);
    error_report(&outcome, error);
    return key;
}
