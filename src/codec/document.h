/* A decoded message: the generated structures, and for each value where it stood and its bytes. */
#ifndef CMSKIT_CODEC_DOCUMENT_H
#define CMSKIT_CODEC_DOCUMENT_H

#include "codec/codec.h"
#include "codec/framer.h"

enum node_flag {
    NODE_COMPLETE = 1 << 0, /* read to its end */
    NODE_OPAQUE = 1 << 1,   /* a member that is kept but not decoded: a certificate, or an unknown kind */
    NODE_CONTENT = 1 << 2,  /* the content, which streams past: the node has no bytes */
    NODE_SPINE = 1 << 3,    /* a structure that is decoded field by field: the node has no bytes */
    NODE_OPENED = 1 << 4    /* what document_open() found in its parent; it adds nothing to a path */
};

/* One field, list member or chosen alternative. */
struct node {
    asn_type *type;
    void *value;      /* within the generated structures; NULL where decoding failed */
    const char *name; /* NULL for a list member */
    struct node *parent, *child, *next;
    const uint8_t *bytes; /* as received, from offset on */
    uint64_t offset;      /* of the first byte, EXPLICIT tags included */
    uint64_t size;
    uint32_t inner_offset; /* of the element within its EXPLICIT tags, from offset */
    uint32_t inner_size;
    uint32_t index; /* among the parent's fields or members */
    uint32_t flags;
    const void *mark; /* for the layers above */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): item is declared */
#define FOR_EACH_CHILD(item, parent) \
    for (struct node *item = (parent)->child; (item) != NULL; (item) = (item)->next)
/* NOLINTEND(bugprone-macro-parentheses) */

enum member_kind {
    MEMBER_SIGNER,
    MEMBER_RECIPIENT,
    MEMBER_RECIPIENT_KEY,
    MEMBER_CERTIFICATE,
    MEMBER_CRL,
    MEMBER_ATTRIBUTE,
    MEMBER_VALUE,
    MEMBER_DIGEST_ALGORITHM,
    MEMBER_FIELD,   /* every node, so that no list can outgrow the others */
    MEMBER_ELEMENT, /* every BER element outside the content, in open types and certificates too */
    MEMBER_KIND_COUNT
};

/* Shared by the layers of one message. */
struct budget {
    struct limits limits;
    uint64_t members[MEMBER_KIND_COUNT];
    bool starved; /* see note_starved() */
};

struct document {
    struct budget *budget;
    struct node *root;
    struct node *body;    /* the SignedData, EnvelopedData and so on; NULL until it is reached */
    struct node *content; /* NULL where it is absent, or not yet reached */
    uint64_t content_size;
    uint32_t content_tag;
    bool pkcs7_content; /* RFC 5652 5.2.1: an element of its own, not an OCTET STRING */
    cmsk_error failure; /* a limit or a lack of memory met by document_open(); it sticks */

    bool transient;      /* the values outlive the document, so they borrow nothing and get no index */
    struct list owners;  /* the nodes whose values the document frees */
    struct list storage; /* received bytes, and blocks of nodes */
    struct node *spare;
    size_t spare_count;
    struct node **index; /* a hash table by the address of the value */
    size_t index_size, index_count;
};

void document_init(struct document *document, struct budget *budget);
void document_free(struct document *document);

/* Decodes one element that is not a message, such as a certificate. ber must outlive the document. */
void *document_decode(struct document *document, asn_type *type, struct span ber, cmsk_error *error);

/* Names a value in the structures. The size tells a structure from its first field. */
struct place {
    const void *value;
    size_t size;
};

#define AT(pointer) ((struct place){pointer, sizeof *(pointer)})

/* The node of a value, or the root for a value that the document does not hold. */
struct node *document_node(const struct document *document, struct place place);

/* The received bytes of a value, without its EXPLICIT tags. */
struct span document_bytes(const struct document *document, struct place place);

/*
 * Decodes an open type, or an opaque member, as the given type. The document owns the result and places
 * its fields below the open type's node; asking again gives the same value. NULL on failure.
 */
void *document_open(struct document *document, struct place place, asn_type *type, cmsk_error *error);

/* Gives an error the path and offset of a value, and returns false. */
bool document_locate(const struct document *document, struct place place, cmsk_error *error);
bool node_locate(const struct node *node, cmsk_error *error);

/* Appends the node's path, without a terminator. */
void node_path(const struct node *node, struct buffer *path);
struct span node_bytes(const struct node *node);
struct place node_place(const struct node *node);

/* The node itself or its nearest ancestor of a type; NULL if there is none. */
struct node *node_within(const struct node *node, const asn_type *type);

/* The node after this one in a walk of the tree below top, parents first; NULL at the end. */
struct node *node_after(const struct node *node, const struct node *top);

/* The same, passing over all that is within the node. */
struct node *node_beyond(const struct node *node, const struct node *top);

#endif
