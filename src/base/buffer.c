#include "base/buffer.h"

#include <stdlib.h>

static bool grow(struct buffer *buffer, size_t needed)
{
    size_t capacity = buffer->capacity + buffer->capacity / 2;

    if (capacity < needed)
        capacity = needed;
    if (capacity < 128)
        capacity = 128;

    uint8_t *data = realloc(buffer->secret ? NULL : buffer->data, capacity);

    if (data == NULL)
        return false;
    if (buffer->secret && buffer->data != NULL) {
        memcpy(data, buffer->data, buffer->size);
        cmsk_wipe(buffer->data, buffer->capacity);
        free(buffer->data);
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

uint8_t *buffer_extend(struct buffer *buffer, size_t size)
{
    const size_t old_size = buffer->size;

    if (size > SIZE_MAX / 2 - old_size)
        buffer->failed = true;
    if (!buffer->failed && (buffer->data == NULL || size > buffer->capacity - old_size))
        buffer->failed = !grow(buffer, old_size + size);
    if (buffer->failed)
        return NULL;
    buffer->size += size;
    return buffer->data + old_size;
}

bool buffer_insert(struct buffer *buffer, size_t at, struct span bytes)
{
    const size_t moved = buffer->size - at;

    if (bytes.size > 0 && buffer_extend(buffer, bytes.size) != NULL) {
        if (moved > 0)
            memmove(buffer->data + at + bytes.size, buffer->data + at, moved);
        memcpy(buffer->data + at, bytes.data, bytes.size);
    }
    return !buffer->failed;
}

int buffer_sink(const void *bytes, size_t size, void *buffer)
{
    return buffer_append(buffer, span_of(bytes, size)) ? 0 : -1;
}

void buffer_free(struct buffer *buffer)
{
    if (buffer->secret)
        cmsk_wipe(buffer->data, buffer->capacity);
    free(buffer->data);
    *buffer = (struct buffer){.secret = buffer->secret};
}

int cmsk_buffer_append(const void *bytes, size_t size, void *buffer)
{
    cmsk_buffer *out = buffer;

    if (out == NULL)
        return -1;

    struct buffer builder = {out->data, out->size, out->capacity, .secret = true};
    const int result = buffer_sink(bytes, size, &builder);

    *out = (cmsk_buffer){builder.data, builder.size, builder.capacity};
    return result;
}

void cmsk_buffer_free(cmsk_buffer *buffer)
{
    if (buffer == NULL)
        return;
    cmsk_wipe(buffer->data, buffer->capacity);
    free(buffer->data);
    *buffer = (cmsk_buffer){0};
}

bool list_add(struct list *list, void *item)
{
    if (list->count == list->capacity) {
        const size_t capacity = list->capacity == 0 ? 8 : 2 * list->capacity;
        void **items = realloc(list->items, capacity * sizeof *items);

        if (items == NULL)
            return false;
        list->items = items;
        list->capacity = capacity;
    }
    list->items[list->count++] = item;
    return true;
}

void *list_add_new(struct list *list, size_t size)
{
    void *item = calloc(1, size);

    if (item != NULL && list_add(list, item))
        return item;
    free(item);
    return NULL;
}

void list_free(struct list *list, void (*release)(void *item))
{
    for (size_t i = 0; release != NULL && i < list->count; i++)
        release(list->items[i]);
    free(list->items);
    *list = (struct list){0};
}
