#include <pthread.h>

#include <cmskit/cmskit.h>
#include <cmskit/pki.h>

#include "pki/path.h"
#include "support/test.h"

enum { NOW = 1700000000, YEAR = 365 * 24 * 3600 };

struct party {
    cmsk_key *key;
    cmsk_cert *cert;
};

/* With a group it is a DSA key, which inherits its parameters if it has an issuer. */
static struct party issue(const char *name, const struct party *issuer, bool ca, const cmsk_cert *group)
{
    cmsk_keygen *keygen = cmsk_keygen_new(group == NULL ? "p256" : "dsa");
    struct party party = {NULL, NULL};
    cmsk_error error;

    cmsk_keygen_set_name(keygen, name);
    cmsk_keygen_set_ca(keygen, ca);
    cmsk_keygen_set_validity(keygen, NOW - YEAR, NOW + YEAR);
    if (issuer != NULL)
        cmsk_keygen_set_issuer(keygen, issuer->cert, issuer->key);
    if (group != NULL)
        cmsk_keygen_set_group(keygen, group, issuer != NULL);
    cmsk_keygen_finish(keygen, &party.key, &party.cert, &error);
    cmsk_keygen_free(&keygen);
    CHECK_NO_ERROR(&error);
    REQUIRE(party.cert != NULL);
    return party;
}

static void dismiss(struct party *party)
{
    cmsk_key_free(&party->key);
    cmsk_cert_free(&party->cert);
}

static cmsk_bag *with(cmsk_bag *bag, const cmsk_cert *cert)
{
    size_t size = 0;
    const uint8_t *der = cmsk_cert_der(cert, &size);

    CHECK(cmsk_bag_add(bag, CMSK_BAG_CERTIFICATE, der, size, NULL) == CMSK_OK);
    return bag;
}

static void check_query(const cmsk_bag *anchors, cmsk_trust_query query, const char *refusal)
{
    struct path path = {.pool = pool_new(anchors, &query, NULL), .query = &query, .time = NOW};
    cmsk_error error;

    REQUIRE(path.pool != NULL);
    if (path_find(&path, &error))
        CHECK(refusal == NULL);
    else
        CHECK_ERROR(&error, refusal == NULL ? CMSK_OK : CMSK_ERR_CHECK, refusal == NULL ? "" : refusal);
    pool_free(&path.pool);
}

TEST(inherited_parameters_must_come_down_the_trusted_path)
{
    const struct span file = test_file("vectors/keys/dsa.crt");
    cmsk_cert *group = cmsk_cert_load(file.data, file.size, NULL);
    struct party root = issue("Root", NULL, true, group), impostor = issue("Root", NULL, true, group);
    struct party middle = issue("Middle", &root, true, group),
                 signer = issue("Signer", &middle, false, group);
    cmsk_bag *anchors = with(cmsk_bag_new(), root.cert), *own = with(cmsk_bag_new(), signer.cert);
    cmsk_bag *carried = with(with(cmsk_bag_new(), impostor.cert), middle.cert);

    check_query(anchors, (cmsk_trust_query){signer.cert, root.cert, .carried = carried}, NULL);
    check_query(anchors, (cmsk_trust_query){signer.cert, impostor.cert, .carried = carried},
                "not on its trusted");
    check_query(own, (cmsk_trust_query){signer.cert, impostor.cert, .carried = carried}, "trusted root");
    cmsk_bag_free(&anchors);
    cmsk_bag_free(&own);
    cmsk_bag_free(&carried);
    cmsk_cert_free(&group);
    dismiss(&root);
    dismiss(&impostor);
    dismiss(&middle);
    dismiss(&signer);
}

TEST(the_real_issuer_is_found_behind_many_of_its_name)
{
    struct party root = issue("Root", NULL, true, NULL), middle = issue("Middle", &root, true, NULL);
    struct party signer = issue("Signer", &middle, false, NULL);
    cmsk_bag *anchors = with(cmsk_bag_new(), root.cert), *carried = cmsk_bag_new();

    for (size_t i = 0; i < 300; i++) {
        struct party impostor = issue("Middle", NULL, true, NULL);

        with(carried, impostor.cert);
        dismiss(&impostor);
    }
    check_query(anchors, (cmsk_trust_query){signer.cert, .carried = carried}, "trusted root");
    check_query(anchors, (cmsk_trust_query){signer.cert, .carried = with(carried, middle.cert)}, NULL);
    cmsk_bag_free(&anchors);
    cmsk_bag_free(&carried);
    dismiss(&root);
    dismiss(&middle);
    dismiss(&signer);
}

TEST(a_path_has_at_most_32_certificates)
{
    struct party last = issue("Root", NULL, true, NULL);
    cmsk_bag *anchors = with(cmsk_bag_new(), last.cert), *carried = cmsk_bag_new();

    for (int length = 2; length <= 33; length++) {
        const char name[] = {(char)('A' + length / 10), (char)('0' + length % 10), '\0'};
        struct party next = issue(name, &last, true, NULL);
        struct party signer = issue("Signer", &last, false, NULL);

        check_query(anchors, (cmsk_trust_query){signer.cert, .carried = carried},
                    length > 32 ? "than 32" : NULL);
        with(carried, next.cert);
        dismiss(&signer);
        dismiss(&last);
        last = next;
    }
    cmsk_bag_free(&anchors);
    cmsk_bag_free(&carried);
    dismiss(&last);
}

struct job {
    const cmsk_trust *trust;
    cmsk_buffer message;
    int trusted;
};

static void *verify_often(void *context)
{
    struct job *job = context;

    for (int i = 0; i < 10; i++) {
        cmsk_reader *reader = cmsk_reader_new(NULL, NULL);

        cmsk_reader_set_trust(reader, job->trust);
        cmsk_reader_update(reader, job->message.data, job->message.size);
        job->trusted += cmsk_reader_finish(reader, NULL) == CMSK_OK;
        cmsk_reader_free(&reader);
    }
    return NULL;
}

TEST(threads_may_share_a_trust_handle)
{
    struct party root = issue("Root", NULL, true, NULL);
    cmsk_bag *anchors = with(cmsk_bag_new(), root.cert);
    cmsk_trust *trust = cmsk_pki_trust_new(anchors, &(int64_t){NOW}, 0, NULL);
    struct job jobs[6] = {0};
    pthread_t threads[COUNT(jobs)];

    for (size_t i = 0; i < COUNT(jobs); i++) {
        struct party signer = issue("Signer", i % 2 == 0 ? &root : NULL, false, NULL);
        cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_SIGNED, NULL, NULL);

        cmsk_writer_add_signer(writer, signer.cert, signer.key);
        CHECK(cmsk_writer_write(writer, "content", 7, &jobs[i].message, NULL) == CMSK_OK);
        jobs[i].trust = trust;
        REQUIRE(pthread_create(&threads[i], NULL, verify_often, &jobs[i]) == 0);
        cmsk_writer_free(&writer);
        dismiss(&signer);
    }
    for (size_t i = 0; i < COUNT(jobs); i++) {
        pthread_join(threads[i], NULL);
        CHECK(jobs[i].trusted == (i % 2 == 0 ? 10 : 0));
        cmsk_buffer_free(&jobs[i].message);
    }
    cmsk_trust_free(&trust);
    cmsk_bag_free(&anchors);
    dismiss(&root);
}

TEST(unknown_flags_are_refused)
{
    cmsk_error error;

    CHECK(cmsk_pki_trust_new(NULL, NULL, 2, &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "flags");
}
