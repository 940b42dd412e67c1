#include "testkit/corpus/readme.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "testkit/conform/fault.h"
#include "testkit/corpus/element.h"

static const char BODY[] =
    "These messages test a reader of the Cryptographic Message Syntax (RFC 5652). You do not\n"
    "need cmskit to use them: give each message to your reader, with the credentials that its\n"
    "case lists, and compare the outcome with `expected`.\n"
    "\n"
    "| path | holds |\n"
    "| --- | --- |\n"
    "| `cases.json` | an array with one object for each case |\n"
    "| `messages/` | each case's ContentInfo, in BER or DER |\n"
    "| `content/` | what the messages hold: bytes, not to be converted as text |\n"
    "| `keys/` | PKCS #8 keys and X.509 certificates in PEM, under the root `ca.crt` |\n"
    "| `corpus.sha256` | the digest of each file, for `sha256sum -c` |\n"
    "\n"
    "Anybody can make these keys again from the seed. Never trust or use them elsewhere.\n"
    "\n"
    "## A case\n"
    "\n"
    "| field | value |\n"
    "| --- | --- |\n"
    "| `id`, `description` | a stable name, and what the message has |\n"
    "| `tier` | `core` if it needs only the algorithms of RFC 3370 and RFC 3211, else `modern` |\n"
    "| `op` | `verify` every signature, digest or MAC, leaving trust aside; `decrypt`; `extract` the "
    "content; `open` every layer, by its content type; or `inspect`, which is only to decode |\n"
    "| `message`, `content` | paths in this folder; the reader must give back exactly that content |\n"
    "| `detached` | true if the content is outside the message, and so is an input |\n"
    "| `key`, `cert` | the recipient's private key and certificate |\n"
    "| `certs`, `originator_cert` | a signer's or an originator's certificate that the message lacks |\n"
    "| `password` | text, used as UTF-8 |\n"
    "| `kek`, `kek_id`, `secret_key` | hex: a key-encryption key, its identifier (none for a password "
    "recipient without key derivation), and the key of encrypted-data |\n"
    "| `expected` | see below |\n"
    "| `rule`, `source`, `section` | the one rule that the message breaks, and where that is stated |\n"
    "| `twin` | the id of the valid case that it was made from |\n"
    "| `profile` | the RFC to judge it under, where that is not this corpus's own |\n"
    "\n"
    "| `expected` | meaning |\n"
    "| --- | --- |\n"
    "| `accept` | The message is valid. |\n"
    "| `reject` | A reader that accepts it is wrong: an RFC says to refuse, or what it must check or give "
    "back is gone. |\n"
    "| `either` | The sender broke a rule that no RFC makes a reader check. A reader that accepts it must "
    "still give the right content. |\n"
    "\n"
    "Two checks that RFC 3217 3.2 does ask for, of a wrapped key's size and parity, are `either`\n"
    "all the same: the key is intact, and senders wrap other keys than Triple-DES's that way.\n"
    "Content that is not an OCTET STRING (RFC 5652 5.2.1) is given with its tag and length.\n"
    "\n"
    "A negative case has one fault, and was signed, MACed or encrypted after the fault was put in,\n"
    "unless the fault is tampering. Refusing it shows nothing if you also refuse its twin.\n"
    "\n"
    "## An example\n"
    "\n"
    "    openssl cms -verify -noverify -binary -inform DER -in messages/signed-rsa-sha256.cms |\n"
    "        cmp - content/text\n";

bool readme_put(const struct corpus_plan *plan, struct shelf *shelf, cmsk_error *error)
{
    struct builder text = {0};
    char head[256];

    snprintf(head, sizeof head,
             "# A CMS test corpus\n\n%s by cmskit %s with `cmskit corpus --seed %" PRIu64
             " --profile %s`.\n\n",
             plan->only_count > 0 ? "A part of what is made" : "Made", cmsk_version(), plan->seed,
             cmsk_profile_name(plan->profile));
    builder_add(&text, head, strlen(head));
    builder_add(&text, LITERAL(BODY));

    const bool ok = text.failed ? conform_no_memory(error)
                                : shelf_put(shelf, "README.md", text.bytes.data, text.bytes.size, error);

    cmsk_buffer_free(&text.bytes);
    return ok;
}
