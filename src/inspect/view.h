/* A walk turns a message into nested items, and a format writes each as it comes. */
#ifndef CMSKIT_INSPECT_VIEW_H
#define CMSKIT_INSPECT_VIEW_H

#include "codec/content_type.h"
#include "codec/document.h"
#include "inspect/output.h"

/* One message, and what is known of its content. */
struct shown_layer {
    const struct document *document;
    struct span content;             /* the start of the clear content, as far as it is held */
    const struct shown_layer *inner; /* the message that the content is, or NULL */
    const cmsk_error *fault;         /* why reading this layer stopped, or NULL */
};

enum { ITEM_MAX_STEPS = 6, GIST_SIZE = 512 };

/* A value. One item stands for a CHOICE and its alternative, or an open type and what it holds. */
struct item {
    const struct item *parent;
    const char *name;                 /* of the field; NULL for a member, or for the message */
    size_t index;                     /* of a member */
    const char *declared_type, *type; /* in the module, and in the end; either may be NULL */
    struct item_step {
        const char *name;
        bool is_alternative; /* else it is the type that an open type was found to hold */
    } steps[ITEM_MAX_STEPS];
    size_t step_count;

    uint64_t offset, size;
    bool relative; /* the offset counts from the start of the enclosing content */
    bool incomplete;

    bool has_value;
    uint32_t tag;      /* the universal type of the value; any other tag means plain bytes */
    struct span value; /* the contents octets */
    bool is_serial;    /* an INTEGER that people know in hex */
    bool is_content;
    uint64_t content_size; /* of which value may hold only the start */
    struct span unknown;   /* the whole encoding of what no module describes */

    const char *gist; /* a structure in a few words, or a remark on a value; escaped; may be NULL */
    bool has_children;
    bool is_list;
    bool is_told;  /* the gist leaves nothing to say */
    bool is_minor; /* the parent's gist or the children's labels leave nothing to say */
    bool abridged; /* some children are left out */
};

/* A signer or a recipient, in words. */
enum { PARTY_TEXT_SIZE = 512 };
struct party {
    const char *kind; /* "signer", "ktri" and so on; "unknown" for one that is not decoded */
    bool is_signer;
    size_t index;
    char name[PARTY_TEXT_SIZE];
    char algorithms[PARTY_TEXT_SIZE];
    char time[CMSK_TIME_SIZE]; /* the signing time, or empty */
    size_t countersignatures, time_stamps;
};

struct summary {
    char type[PARTY_TEXT_SIZE], content_type[PARTY_TEXT_SIZE], algorithms[PARTY_TEXT_SIZE];
    const char *content; /* "attached", "encrypted", "compressed" or "absent"; NULL if not reached */
    uint64_t size, content_size;
    bool incomplete;
    bool has_signers; /* else the parties are recipients */
    size_t parties, certificates, crls;
};

struct view;

/* The calls come in this order. begin may be NULL, and so may those for the summary, all together. */
struct format {
    void (*begin)(struct view *view);
    void (*summary)(struct view *view, const struct summary *summary); /* for each layer */
    void (*party)(struct view *view, const struct party *party);
    void (*summary_end)(struct view *view, size_t parties_left_out);
    void (*open)(struct view *view, const struct item *item); /* nested */
    void (*close)(struct view *view, const struct item *item);
    void (*end)(struct view *view, const cmsk_error *fault);
    bool for_people;   /* leave out minor items, those within a told one, and the end of a long summary */
    bool modules_only; /* show only what the modules describe, and all of that */
};

extern const struct format FORMAT_TREE, FORMAT_JSON, FORMAT_XER;

struct view {
    const struct format *format;
    bool full, colour;
    struct budget budget; /* for all that the walk holds decoded at one time */
    size_t nesting;       /* of the walk */
    size_t depth;         /* of the format's open items */
    size_t layer;         /* that is being summarised */
    bool follows;         /* the format has written an earlier member of this list */
    bool has_message;     /* the format has written the outermost item */
    struct output output;
};

/* The outermost layer and the fault may each be NULL. The outcome is in the output. */
void view_show(struct view *view, const struct shown_layer *outermost, const cmsk_error *fault);

void summarise(struct view *view, const struct shown_layer *layer);
void walk_layer(struct view *view, const struct shown_layer *layer);

#endif
