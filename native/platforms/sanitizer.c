/* LeakSanitizer cannot see into the runtime's own heap, and so takes for leaks the blocks that only it points to. The
 * linker sends the runtime's allocations through here, and the sanitizer, if the host has one, is told to pass over them.
 * The buffers of our objects come from aligned_alloc, and stay in its sight. */
#include <stddef.h>

void __lsan_ignore_object(const void *block) __attribute__((weak));
void *__real_malloc(size_t bytes);
void *__real_calloc(size_t count, size_t bytes);
void *__real_realloc(void *block, size_t bytes);

static void *ignored(void *block)
{
    if (__lsan_ignore_object && block)
        __lsan_ignore_object(block);
    return block;
}

void *__wrap_malloc(size_t bytes) { return ignored(__real_malloc(bytes)); }
void *__wrap_calloc(size_t count, size_t bytes) { return ignored(__real_calloc(count, bytes)); }
void *__wrap_realloc(void *block, size_t bytes) { return ignored(__real_realloc(block, bytes)); }
