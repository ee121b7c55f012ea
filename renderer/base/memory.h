/* Checked allocation, growing arrays, and arenas that own many things at once. */
#ifndef MESHSCOPE_BASE_MEMORY_H
#define MESHSCOPE_BASE_MEMORY_H

#include "base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t size_min(size_t a, size_t b) {
    return a < b ? a : b;
}
static inline size_t size_max(size_t a, size_t b) {
    return a > b ? a : b;
}
static inline size_t size_align(size_t size, size_t alignment) {
    return (size + alignment - 1) / alignment * alignment;
}
/* False on overflow. */
static inline bool size_multiply(size_t a, size_t b, size_t *product) {
    return !__builtin_mul_overflow(a, b, product);
}
static inline bool size_add(size_t a, size_t b, size_t *sum) {
    return !__builtin_add_overflow(a, b, sum);
}

/* Null only on overflow or exhaustion, even for 0 items. Release with free(). Large blocks ask for
 * huge pages, which makes their first touch several times cheaper. */
void *memory_alloc(size_t count, size_t size);
void *memory_zeroed(size_t count, size_t size);

/* Makes room for `needed` items in a malloc'ed array, doubling it. `items` points to the array's
 * pointer. On failure the array is as it was. */
bool array_reserve(void *items, size_t *capacity, size_t needed, size_t item_size);
#define ARRAY_RESERVE(items, capacity, needed)                                                     \
    ((needed) <= (capacity) || array_reserve(&(items), &(capacity), needed, sizeof *(items)))

/* Reference counted; all that it owns goes with the last release. Retain and release from any
 * thread; allocate from one at a time. Every allocation returns null when memory runs out. */
typedef struct arena arena;

arena *arena_create(void);
arena *arena_retain(arena *self);
void arena_release(arena *self);
/* Zeroed and aligned to 16. */
void *arena_alloc(arena *self, size_t count, size_t size);
#define ARENA_NEW(self, type, count) ((type *)arena_alloc(self, count, sizeof(type)))
void *arena_copy(arena *self, const void *items, size_t count, size_t size);
char *arena_text(arena *self, const char *text);
char *arena_text_n(arena *self, const char *text, size_t length);
char *arena_format(arena *self, const char *format, ...) PRINTF_LIKE(2);
/* Calls `cleanup(data)` at the end, latest first; or at once, if it returns false. */
bool arena_defer(arena *self, void (*cleanup)(void *), void *data);
/* Takes over a malloc'ed block and returns it. On failure, or given null, frees it and gives null.
 */
void *arena_adopt(arena *self, void *block);
/* Keeps `other` alive as long as `self`. */
bool arena_hold(arena *self, arena *other);

#endif
