/*
 * Signs with a key that this program never sees. A shell command stands in for the token: it gets a SHA-256
 * digest, and answers with the signature. For an RSA or an EC key:
 *
 *     sign_callback me.crt 'openssl pkeyutl -sign -inkey me.key -pkeyopt digest:sha256' <content >message
 */
#define _POSIX_C_SOURCE 200809L

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "files.h"

static bool run(const char *command, FILE *in, FILE *out)
{
    const pid_t child = fork();
    int status;

    if (child == 0) {
        if (dup2(fileno(in), STDIN_FILENO) >= 0 && dup2(fileno(out), STDOUT_FILENO) >= 0)
            execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

static int ask_token(const cmsk_key_request *request, cmsk_buffer *result, void *command)
{
    FILE *in = tmpfile(), *out = tmpfile();
    uint8_t signature[2048];
    size_t size = 0;

    if (in != NULL && out != NULL && request->digest != NULL && strcmp(request->digest, "sha256") == 0 &&
        write_to_file(request->input, request->input_size, in) == 0 && fseek(in, 0, SEEK_SET) == 0 &&
        run(command, in, out) && fseek(out, 0, SEEK_SET) == 0)
        size = fread(signature, 1, sizeof signature, out);
    if (in != NULL)
        fclose(in);
    if (out != NULL)
        fclose(out);
    return size > 0 ? cmsk_buffer_append(signature, size, result) : -1;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return usage("sign_callback CERT COMMAND <CONTENT >MESSAGE");

    cmsk_error error;
    const cmsk_key_definition token = {.struct_size = sizeof token, .context = argv[2], .sign = ask_token};
    cmsk_cert *cert = load_cert(argv[1]);
    cmsk_key *key = cmsk_key_new_external(cert, &token, &error);

    exit_unless(key != NULL, argv[1], &error);

    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_SIGNED, write_to_file, stdout);

    cmsk_signer_set_digest(cmsk_writer_add_signer(writer, cert, key), "sha256");
    pour("-", cmsk_writer_feed, writer);

    const cmsk_status status = cmsk_writer_finish(writer, &error);

    cmsk_writer_free(&writer);
    cmsk_key_free(&key);
    cmsk_cert_free(&cert);
    return conclude(status, &error);
}
